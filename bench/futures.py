"""Planning for several futures: a plant beside highspy, and a newsvendor beside its worked answer."""

import json
import random
from collections.abc import Iterator
from pathlib import Path

from firm import Entry
from measure import Setting, denovo, print_table, require
from plant import write_plant
from quality import SEEDS, print_races

PRICE, COST, DISPOSAL = 15, 2, 3


def run(setting: Setting) -> None:
    models = {f"20 futures, 20 x 30 x 6, seed {seed}": write_uncertain_plant(setting.scratch, seed) for seed in SEEDS}
    print_races(models, setting)
    print_table("A newsvendor", ["Futures", "`check`", "`ideal`", "Memory"], _newsvendors(setting.scratch))


def write_uncertain_plant(folder: Path, seed: int) -> Path:
    """The plant and the first period are committed. Each future moves all demand, and one supplier's prices."""
    path = write_plant(folder, 20, 30, 6, seed)
    model, chance = json.loads(path.read_text()), random.Random(seed)
    later = model["periods"][1:]

    def changes() -> list[Entry]:
        supplier = chance.choice(model["offers"])["supplier"]
        return [
            {"product": "*", "key": "max", "times": round(chance.uniform(0.5, 1.5), 2), "periods": later},
            {"supplier": supplier, "key": "price", "times": round(chance.uniform(0.9, 1.4), 2), "periods": later},
        ]

    model["commit"] = {"resources": True, "until": model["periods"][0]}
    model["scenarios"] = [{"id": f"f{number}", "chance": 0.05, "changes": changes()} for number in range(20)]
    path.write_text(json.dumps(model))
    return path


def _newsvendors(folder: Path) -> Iterator[list[str]]:
    for count in [1_000, 10_000]:
        chance = random.Random(count)
        demands = sorted(max(0.0, chance.gauss(400, 100)) for _ in range(count))
        path = folder / f"newsvendor-{count}.json"
        path.write_text(json.dumps(_newsvendor(demands)))
        check, ideal = denovo("check", path), denovo("ideal", path)
        # The best order is the demand at the critical ratio.
        order = demands[count * (PRICE - COST) // (PRICE + DISPOSAL)]
        sales = sum(min(order, demand) for demand in demands) / count
        best = (PRICE + DISPOSAL) * sales - (COST + DISPOSAL) * order
        require(abs(ideal.answer["ideal"]["mean"] - best) < 1e-3, f"the mean of {count} futures is not {best}")
        yield [f"{count:,}", f"{check.seconds:.2f} s", f"{ideal.seconds:.1f} s", f"{ideal.megabytes:.0f} MB"]


def _newsvendor(demands: list[float]) -> Entry:
    tails = {"mean": 1, "bad": 0.25, "worst": 0}
    return {
        "products": [{"id": "paper", "price": PRICE, "max": 400, "integer": False, "storage": {"cost": DISPOSAL}}],
        "offers": [{"item": "paper", "supplier": "press", "price": COST}],
        "commit": {"orders": True},
        "objectives": [{"id": name, "maximize": "profit", "tail": tail} for name, tail in tails.items()],
        "scenarios": [
            {"id": f"d{at}", "chance": 1 / len(demands), "changes": [{"product": "paper", "key": "max", "set": demand}]}
            for at, demand in enumerate(demands)
        ],
    }
