"""The made-up firm of `firm.py` with a plant to design: its lines are machines, and crews work them."""

import json
import random
from pathlib import Path

from firm import LINE_SIZE, Entry, write_firm


def write_plant(folder: Path, product_count: int, material_count: int, periods: int, seed: int = 1) -> Path:
    """Today's machines can make about half of the demand, and the budget does not buy all that would pay."""
    path = write_firm(folder, product_count, material_count, material_count // 6, periods, seed)
    model, chance = json.loads(path.read_text()), random.Random(seed)
    wares = [product for product in model["products"] if "price" in product]
    lines = [wares[first : first + LINE_SIZE] for first in range(0, len(wares), LINE_SIZE)]
    model["constraints"] = []
    model["resources"] = [_machine(f"line{number}", line, chance) for number, line in enumerate(lines)]
    model["resources"].append(_crew(wares))
    for ware in chance.sample(wares, len(wares) // 3):
        ware["backlog"] = {"cost": round(0.05 * ware["price"], 2)}
    for material in chance.sample(model["materials"], material_count // 5):
        material["storage"]["life"] = chance.randint(2, 3)
    path = path.with_stem(path.stem.replace("firm", "plant"))
    path.write_text(json.dumps(model))
    return path


def _machine(name: str, line: list[Entry], chance: random.Random) -> Entry:
    for ware in line:
        ware["recipe"][name] = chance.randrange(5, 20) / 10
        ware["batch"]["uses"] = {name: chance.randrange(10, 40)}
    capacity = round(sum(ware["recipe"][name] * ware["max"] for ware in line) / 4)
    cost = round(0.5 * sum(ware["price"] * ware["max"] for ware in line))
    return {
        "id": name,
        "capacity": capacity,
        "count": 2,
        "max": 6,
        "upkeep": cost // 100,
        "overtime": {"max": capacity // 10, "price": 15},
        "acquire": {"cost": cost, "lead_time": 1},
        "value": cost * 7 // 10,
    }


def _crew(wares: list[Entry]) -> Entry:
    for ware in wares:
        ware["recipe"]["crew"] = 0.5
    return {
        "id": "crew",
        "capacity": 160,
        "count": sum(ware["max"] for ware in wares) // 640,
        "upkeep": 2400,
        "acquire": {"cost": 1500},
        "release": {"cost": 3000},
    }
