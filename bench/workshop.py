"""A made-up workshop of any size, as a JSON model."""

import json
import random
from collections.abc import Sequence
from pathlib import Path
from typing import Any

LINE_SIZE = 5
SMALL_PACKS = (2, 4, 5, 6, 12)
LARGE_PACKS = (6, 12, 25, 50, 144)


def write_workshop(
    folder: Path,
    product_count: int,
    material_count: int,
    seed: int = 1,
    rich: bool = False,
    packs: Sequence[int] = LARGE_PACKS,
) -> Path:
    """Products use four to eight materials and share production lines. Every sixth material has two price breaks.

    In a rich one, two in three have breaks, and most have a pack, a minimum order or an order cost.
    """
    chance = random.Random(seed)
    materials: list[dict[str, Any]] = [
        {"id": f"m{i}", "price": chance.randrange(20, 500) / 100, "co2": chance.randrange(1, 80) / 10}
        for i in range(material_count)
    ]
    products = [_product(f"p{j}", materials, chance) for j in range(product_count)]
    half_use = dict.fromkeys((material["id"] for material in materials), 0.0)
    for product in products:
        for name, amount in product["recipe"].items():
            half_use[name] += amount * product["max"] / 2
    for number, material in enumerate(materials):
        if number % 6 < (4 if rich else 1):
            add_breaks(material, half_use[material["id"]], chance)
        if rich:
            add_order_terms(material, half_use[material["id"]], chance, packs)
    lines = [products[first : first + LINE_SIZE] for first in range(0, product_count, LINE_SIZE)]
    model = {
        "name": f"Generated workshop, {product_count} x {material_count}",
        "budget": round(0.9 * sum(material["price"] * half_use[material["id"]] for material in materials)),
        "products": products,
        "materials": materials,
        "constraints": [{"id": f"line_{number}", "rule": _capacity(line)} for number, line in enumerate(lines)],
        "objectives": [
            {"id": "profit", "maximize": "profit"},
            {"id": "quality", "maximize": "total(quality)"},
            {"id": "co2", "minimize": "total(co2)"},
        ],
    }
    path = folder / f"workshop-{product_count}x{material_count}-{seed}{'-rich' * rich}.json"
    path.write_text(json.dumps(model))
    return path


def _product(name: str, materials: list[dict[str, Any]], chance: random.Random) -> dict[str, Any]:
    parts = [
        (part, chance.choice([0.25, 0.5, 1, 2, 3, 5, 8])) for part in chance.sample(materials, chance.randint(4, 8))
    ]
    demand = chance.randrange(200, 2000)
    return {
        "id": name,
        "price": round(sum(part["price"] * amount for part, amount in parts) * chance.uniform(1.3, 3), 1),
        "min": demand // 10,
        "max": demand,
        "quality": chance.randrange(1, 25),
        "recipe": {part["id"]: amount for part, amount in parts},
    }


def add_breaks(material: dict[str, Any], half_use: float, chance: random.Random) -> None:
    first = 1 + round(half_use * chance.uniform(0.5, 1.1))
    material["pricing"], factor = chance.choice([("all-units", 0.8), ("incremental", 0.8), ("incremental", 1.25)])
    material["breaks"] = [
        {"from": start, "price": round(material["price"] * factor**rank, 3)}
        for rank, start in enumerate([first, first + 1 + first // 2], start=1)
    ]


def add_order_terms(
    price_list: dict[str, Any], usual_order: float, chance: random.Random, packs: Sequence[int] = LARGE_PACKS
) -> None:
    if chance.random() < 0.6:
        price_list["pack"] = chance.choice(packs)
    if chance.random() < 0.4:
        price_list["min_order"] = 1 + round(usual_order * chance.uniform(0.1, 0.6))
    if chance.random() < 0.5:
        price_list["order_cost"] = chance.randrange(15, 250)


def _capacity(line: list[dict[str, Any]]) -> str:
    return f"{' + '.join(product['id'] for product in line)} <= {sum(product['max'] for product in line) * 2 // 3}"
