"""A made-up firm of any size, with suppliers, parts, batches and seasons, as a JSON model."""

import json
import math
import random
from collections import Counter
from pathlib import Path
from typing import Any

from workshop import add_breaks, add_order_terms

Entry = dict[str, Any]

LINE_SIZE = 10


def write_firm(
    folder: Path, product_count: int, material_count: int, supplier_count: int, periods: int, seed: int = 1
) -> Path:
    """A fifth of the products are parts. Each material has one to three offers, and every item keeps, at a cost."""
    chance = random.Random(seed)
    materials = [f"m{i}" for i in range(material_count)]
    costs = {name: chance.randrange(50, 900) / 100 for name in materials}
    parts = [_made(f"part{j}", chance.sample(materials, 3), costs, chance) for j in range(product_count // 5)]
    wares: list[Entry] = []
    for j in range(product_count - len(parts)):
        inputs = chance.sample(materials, 4) + [part["id"] for part in chance.sample(parts, chance.randint(0, 1))]
        ware = _made(f"p{j}", inputs, costs, chance)
        wares.append(
            ware | {"price": round(costs[ware["id"]] * chance.uniform(1.4, 2.4), 1), "max": chance.randrange(60, 500)}
        )
    use: Counter[str] = Counter({ware["id"]: ware["max"] for ware in wares})
    for product in wares + parts:
        use.update({name: amount * use[product["id"]] for name, amount in product["recipe"].items()})
    suppliers = [f"s{k}" for k in range(supplier_count)]
    lines = [wares[first : first + LINE_SIZE] for first in range(0, len(wares), LINE_SIZE)]
    model: Entry = {
        "name": f"Generated firm, {product_count} x {material_count} x {supplier_count} x {periods}",
        "budget": round(0.7 * periods * sum(costs[name] * use[name] for name in materials)),
        "products": wares + [part for part in parts if use[part["id"]]],
        "materials": [{"id": name} for name in materials],
        "suppliers": [{"id": name, "order_cost": chance.randrange(100, 900)} for name in suppliers],
        "offers": [
            _offer(name, supplier, costs[name], use[name], chance)
            for name in materials
            for supplier in chance.sample(suppliers, chance.randint(1, 3))
        ],
        "constraints": [
            {
                "id": f"line_{number}",
                "rule": f"{' + '.join(ware['id'] for ware in line)} <= {sum(ware['max'] for ware in line) * 4 // 5}",
            }
            for number, line in enumerate(lines)
        ],
        "objectives": [{"id": "profit", "maximize": "profit"}, {"id": "co2", "minimize": "total(co2)"}],
    }
    if periods > 1:
        _add_periods(model, periods, costs, chance)
    path = folder / f"firm-{product_count}x{material_count}x{supplier_count}x{periods}-{seed}.json"
    path.write_text(json.dumps(model))
    return path


def _made(name: str, inputs: list[str], costs: dict[str, float], chance: random.Random) -> Entry:
    recipe = {item: chance.randint(1, 4) for item in inputs}
    costs[name] = sum(costs[item] * amount for item, amount in recipe.items())
    batch = {"cost": chance.randrange(100, 1500)} | ({"min": chance.randrange(20, 60)} if chance.random() < 0.4 else {})
    return {"id": name, "recipe": recipe, "batch": batch}


def _offer(item: str, supplier: str, cost: float, use: float, chance: random.Random) -> Entry:
    offer = {
        "item": item,
        "supplier": supplier,
        "price": round(cost * chance.uniform(0.85, 1.15), 2),
        "co2": chance.randrange(1, 60) / 10,
    }
    if chance.random() < 0.5:
        add_breaks(offer, use, chance)
    add_order_terms(offer, use, chance)
    return offer


def _add_periods(model: Entry, periods: int, costs: dict[str, float], chance: random.Random) -> None:
    model["periods"], model["calendar"] = [f"T{t + 1}" for t in range(periods)], []
    for item in model["products"] + model["materials"]:
        item["storage"] = {"cost": round(0.02 * costs[item["id"]], 3)}
        if "max" in item:
            peak = chance.uniform(0, math.tau)
            demand = [round(item["max"] * (1 + 0.5 * math.cos(math.tau * t / 12 - peak))) for t in range(periods)]
            model["calendar"].append({"product": item["id"], "key": "max", "values": demand})
    for offer in model["offers"]:
        offer["lead_time"] = chance.choice([0, 0, 0, 1, 2])
