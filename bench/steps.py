"""What each step of the search is worth: the same command with and without it."""

import re
import subprocess

from assembler import write_assembler
from firm import write_firm
from fronts import write_knapsack
from futures import write_uncertain_plant
from lot_sizing import write_lots
from measure import DENOVO, Measured, Setting, denovo, print_table
from plant import write_plant
from workshop import write_workshop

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
    models |= {f"`{model.parent.name}`": model for model in setting.models}
    front = ["front", write_knapsack("2kp50", folder), "--all", "--out", folder / "front", "--overwrite"]
    rows = {"Knapsack front": _endings(front)}
    for name, model in models.items():
        objective = denovo("check", model).answer["objectives"][0]
        rows[name] = _endings(["solve", model, "--objectives", objective, "--time-limit", limit, "--gap", GAP])
    steps = list(dict.fromkeys(step for row in rows.values() for step in row))
    header = ["Model", *(f"`{step}`" if step else "All steps" for step in steps)]
    print_table("Steps", header, ([name, *(row.get(step, "") for step in steps)] for name, row in rows.items()))


def _endings(words: list[object]) -> dict[str, str]:
    """How a command ends without each step that it takes, and under the empty name, with them all."""
    words = [*words, "--threads", 1]
    traced = subprocess.run([DENOVO, *map(str, words), "--trace"], capture_output=True, text=True, check=True)
    taken = dict.fromkeys(re.findall(r"^step (\w+)", traced.stderr, re.MULTILINE))
    return {"": _ending(denovo(*words))} | {step: _ending(denovo(*words, "--skip-steps", step)) for step in taken}


def _ending(run: Measured) -> str:
    gap = run.answer.get("gap")
    if run.answer["status"] == "optimal" or (gap is not None and gap <= GAP):
        return f"{run.seconds:.2f} s"
    return "no plan" if run.answer["status"] == "limit" else "no gap" if gap is None else f"{gap:.1%}"
