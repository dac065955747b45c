"""A made-up firm with the traits of a real export: deep recipes, full stores, large minimum orders and no budget."""

import json
import math
import random
from collections import Counter
from pathlib import Path

from firm import Entry

PERIODS = 12
LEVELS = 4
CENTRES = 6


def write_assembler(folder: Path, ware_count: int, seed: int = 1) -> Path:
    """Each ware has as many materials and half as many parts behind it. The work centres cannot serve all demand."""
    chance = random.Random(seed)
    costs = {f"m{i}": round(chance.lognormvariate(1.5, 1.2), 2) + 0.05 for i in range(ware_count)}
    materials = list(costs)
    made: list[Entry] = []
    below = materials
    for level, count in enumerate([ware_count // (2 * (LEVELS - 1))] * (LEVELS - 1) + [ware_count]):
        layer = [_made(f"l{level}_{j}", below, materials, costs, chance) for j in range(count)]
        made, below = made + layer, [product["id"] for product in layer]
    wares = made[-ware_count:]
    use: Counter[str] = Counter({ware["id"]: chance.randrange(5, 80) for ware in wares})
    for product in reversed(made):
        use.update({name: amount * use[product["id"]] for name, amount in product["recipe"].items()})
    for ware in wares:
        ware["price"] = round(costs[ware["id"]] * chance.uniform(1.1, 1.9), 2)
    stocked = [product for product in made if use[product["id"]]] + [{"id": name} for name in materials if use[name]]
    for item in stocked:
        opening = round(use[item["id"]] * chance.choice([0, 0.5, 1, 3, 15]))
        item["storage"] = {"opening": opening, "cost": round(0.015 * costs[item["id"]], 4)}
    suppliers = [f"s{k}" for k in range(ware_count // 3)]
    centres = [f"centre{k}" for k in range(CENTRES)]
    model = {
        "name": f"Generated assembler of {ware_count} wares",
        "periods": [f"T{t + 1}" for t in range(PERIODS)],
        "products": [item for item in stocked if "recipe" in item],
        "materials": [item for item in stocked if "recipe" not in item]
        + [{"id": name, "price": 20, "max": round(use[name] * chance.uniform(0.6, 1.1))} for name in centres],
        "suppliers": [{"id": name, "order_cost": chance.randrange(50, 300)} for name in suppliers],
        "offers": [
            _offer(name, supplier, costs[name], use[name], chance)
            for name in materials
            if use[name]
            for supplier in chance.sample(suppliers, chance.randint(1, 3))
        ],
        "calendar": [_demand(ware["id"], use[ware["id"]], chance) for ware in wares],
        "objectives": [{"id": "profit", "maximize": "profit"}],
    }
    path = folder / f"assembler-{ware_count}-{seed}.json"
    path.write_text(json.dumps(model))
    return path


def with_alternatives(path: Path) -> Path:
    """That assembler with a safety stock of each material, and with the next centre as a slower stand-in for two."""
    model = json.loads(path.read_text())
    stand_ins = {"centre0": "centre1", "centre2": "centre3"}
    for product in model["products"]:
        for centre in sorted(stand_ins.keys() & product["recipe"].keys()):
            hours = product["recipe"].pop(centre)
            product["either"] = [{centre: hours, stand_ins[centre]: round(1.2 * hours, 3)}]
    for material in model["materials"]:
        if "storage" in material:
            orders = [offer["min_order"] for offer in model["offers"] if offer["item"] == material["id"]]
            material["storage"]["safety"] = min(orders) // 10
    varied = path.with_stem(f"{path.stem}-alternatives")
    varied.write_text(json.dumps(model))
    return varied


def _made(name: str, below: list[str], materials: list[str], costs: dict[str, float], chance: random.Random) -> Entry:
    recipe = {item: chance.randint(1, 2) for item in chance.sample(below, 2) + chance.sample(materials, 2)}
    hours = chance.randrange(5, 50) / 100
    costs[name] = sum(costs[item] * amount for item, amount in recipe.items()) + 20 * hours
    return {"id": name, "recipe": recipe | {f"centre{chance.randrange(CENTRES)}": hours}}


def _offer(item: str, supplier: str, cost: float, use: float, chance: random.Random) -> Entry:
    return {
        "item": item,
        "supplier": supplier,
        "price": round(cost * chance.uniform(0.9, 1.1), 3),
        "min_order": math.ceil(use * chance.choice([0.1, 0.5, 2, 5, 20])),
        "pack": chance.choice([1, 3, 10, 60]),
        "lead_time": chance.choice([0, 1, 1, 2]),
    }


def _demand(ware: str, mean: float, chance: random.Random) -> Entry:
    return {"product": ware, "key": "max", "values": [round(mean * chance.uniform(0.2, 1.8)) for _ in range(PERIODS)]}
