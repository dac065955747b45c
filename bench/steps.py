"""What each step of the search is worth: the same solve with and without it.

Run by itself, it takes any model files whose first objective is maximised, or is named `cost`.
"""

import math
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from assembler import write_assembler
from firm import write_firm
from futures import write_uncertain_plant
from lot_sizing import write_lots
from measure import DENOVO, Measured, Setting, denovo, print_table
from plant import write_plant
from workshop import write_workshop

HEADER = ["Model", "With every step", "Without one"]
GAP = 1e-4


def run(setting: Setting) -> None:
    folder, limit = setting.scratch, 5 if setting.quick else 10
    models = {
        "Workshop, 30 x 60": write_workshop(folder, 30, 60, 4),
        "Price lists, 300 x 600": write_workshop(folder, 300, 600, 4, rich=True),
        "Firm, one period": write_firm(folder, 300, 600, 40, 1, 4),
        "Firm, 30 x 12": write_firm(folder, 30, 50, 8, 12, 4),
        "Firm, 100 x 12": write_firm(folder, 100, 150, 20, 12, 4),
        "Assembler, 120": write_assembler(folder, 120, 4),
        "Assembler, 600": write_assembler(folder, 600, 4),
        "Lot sizing, 24 x 30": write_lots(folder, 24, 30, 4),
        "Plant, 40 x 12": write_plant(folder, 40, 60, 12, 4),
        "Plant, 20 futures": write_uncertain_plant(folder, 4),
    }
    print_table("Steps", HEADER, ([name, *_row(model, limit)] for name, model in models.items()))


def _row(model: Path, limit: float) -> Iterator[str]:
    name = denovo("check", model).answer["objectives"][0]
    sign = -1 if name == "cost" else 1
    words = ["solve", model, "--objectives", name, "--time-limit", limit, "--gap", GAP, "--threads", 1]
    traced = subprocess.run([DENOVO, *map(str, words), "--trace"], capture_output=True, text=True, check=True)
    taken = dict.fromkeys(re.findall(r"^step (\w+)", traced.stderr, re.MULTILINE))
    whole = denovo(*words)
    yield _ending(whole, limit)

    def without(step: str) -> str:
        run = denovo(*words, "--skip-steps", step)
        if not run.answer.get("objectives"):
            return f"`{step}` no plan"
        ours, usual = (each.answer["objectives"][name] for each in (run, whole))
        return f"`{step}` {sign * (ours - usual) / abs(usual):+z.1%}, {_ending(run, limit)}"

    yield "; ".join(without(step) for step in taken)


def _ending(run: Measured, limit: float) -> str:
    gap = math.inf if run.answer["gap"] is None else run.answer["gap"]
    return f"{run.seconds:.2f} s" if gap <= GAP and run.seconds < limit else f"gap {gap:.1%}"


if __name__ == "__main__":
    print_table("Steps", HEADER, ([path, *_row(Path(path), 5)] for path in sys.argv[1:]))
