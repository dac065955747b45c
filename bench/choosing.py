"""`choose`, `alternatives` and `thresholds` on one thread, against the same questions scripted over SCIP."""

import json
import math
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from assembler import write_assembler
from choosing_peer import ChoosingPeer
from measure import ROOT, Measured, Setting, denovo, print_table, require
from workshop import write_workshop

T = TypeVar("T")


def run(setting: Setting) -> None:
    header = ["Model", "Question", "Answer", "denovo", "SCIP", "Over peer", "The peer's answer"]
    print_table("Choosing a plan", header, _rows(setting))
    header = ["Command", "Time", "Memory", "Proven", "With both ends", "Figures"]
    print_table("Choosing on an assembler of 100 wares, stopped", header, _stopped_rows(setting))


def _rows(setting: Setting) -> Iterator[list[str]]:
    limit = 30 if setting.quick else 300
    cases = [("`souvenirs`", ROOT / "data/souvenirs.toml", 99_430.0)]
    for seed in (1, 2) if setting.quick else (1, 2, 3):
        model = write_workshop(setting.scratch, 30, 60, seed=seed)
        cases.append((f"generated 30 x 60, seed {seed}", model, json.loads(model.read_text())["budget"]))
    for name, model, budget in cases:
        question = _Questions(model, budget, limit, setting.scratch)
        ids = list(denovo("solve", model).answer["objectives"])
        for row in (question.choose([ids[0], ids[-1]]), question.choose(ids), question.ranges(), question.thresholds()):
            yield [name, *row]


class _Questions:
    def __init__(self, model: Path, budget: float, limit: float, scratch: Path) -> None:
        self.model, self.budget, self.limit, self.scratch = model, budget, limit, scratch

    def ours(self, command: str, *flags: object) -> Measured:
        return denovo(command, self.model, *flags, "--threads", 1, "--time-limit", self.limit)

    def choose(self, ids: list[str]) -> list[str]:
        ours = self.ours("choose", "--objectives", ",".join(ids))
        peer, answer = ChoosingPeer(self.model, ids, self.budget, self.scratch), ours.answer
        (count, is_all), seconds = _timed(lambda: peer.winners(np.array(list(answer["scales"].values())), self.limit))
        found = f"{len(answer['plans']):,} plans"
        if answer["missed_at_most"] is not None:
            found += f", within {answer['missed_at_most']:.0e}"
        times = _times(ours, seconds, is_all)
        return [f"`choose`, {len(ids)} objectives", found, *times, f"{count:,} plans"]

    def ranges(self) -> list[str]:
        ours = self.ours("alternatives", "--only", "product", "--count", 0)
        peer, rows = ChoosingPeer(self.model, ["profit"], self.budget, self.scratch), ours.answer["ranges"]
        ends, seconds = _timed(lambda: peer.ranges([row["id"] for row in rows], 0.01))
        pairs = list(zip(rows, ends, strict=True))
        for row, (least, most) in pairs:
            is_wider = (least or math.inf) < row["least"] - 0.5 or (most or 0) > row["most"] + 0.5
            require(row["status"] != "optimal" or not is_wider, f"the peer has a wider range of {row['id']}")
        same = sum(_is_same(row["least"], least) and _is_same(row["most"], most) for row, (least, most) in pairs)
        return ["`alternatives`, products", f"{len(rows)} ranges", *_times(ours, seconds, True), f"{same} the same"]

    def thresholds(self) -> list[str]:
        ours = self.ours("thresholds")
        steps, enough = ours.answer["steps"], ours.answer["enough"]["profit"]
        peer = ChoosingPeer(self.model, ["profit"], enough + 1, self.scratch)
        deadline = time.perf_counter() + self.limit
        budgets, seconds = _timed(
            lambda: [peer.pays_from(step["id"], step["level"], deadline - time.perf_counter()) for step in steps]
        )
        is_all = not any(budget is not None and math.isnan(budget) for budget in budgets)
        same = sum(_is_same(step["pays_from"], budget) for step, budget in zip(steps, budgets, strict=True))
        proven = sum(step["status"] == "optimal" for step in steps)
        return ["`thresholds`", f"{proven} of {len(steps)} steps", *_times(ours, seconds, is_all), f"{same} the same"]


def _stopped_rows(setting: Setting) -> Iterator[list[str]]:
    model, limit = write_assembler(setting.scratch, 100), 20 if setting.quick else 60
    figures: dict[str, Callable[[dict[str, Any]], list[tuple[bool, tuple[Any, Any]]]]] = {
        "alternatives": lambda answer: [
            (row["status"] == "optimal", (row["best"], row["bound"])) for row in answer["options"]
        ],
        "thresholds": lambda answer: [
            (row["status"] == "optimal", (row["pays_from"], row["pays_from_bound"])) for row in answer["steps"]
        ],
    }
    for command, of_answer in figures.items():
        ours = denovo(command, model, "--threads", 1, "--time-limit", limit)
        rows = of_answer(ours.answer)
        proven = sum(is_proven for is_proven, _ in rows)
        bounded = sum(not is_proven and None not in ends for is_proven, ends in rows)
        counts = [str(count) for count in (proven, bounded, len(rows))]
        yield [f"`{command}`", f"{ours.seconds:.1f} s", f"{ours.megabytes:.0f} MB", *counts]


def _timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def _times(ours: Measured, peer_seconds: float, has_peer_finished: bool) -> list[str]:
    has_finished = ours.answer["status"] == "optimal"
    ratio = f"{'' if has_peer_finished else 'over '}{peer_seconds / ours.seconds:.1f}"
    both = ((ours.seconds, has_finished), (peer_seconds, has_peer_finished))
    times = [f"{seconds:.2f} s" if is_done else f"stopped at {seconds:.0f} s" for seconds, is_done in both]
    return [*times, ratio if has_finished else "unfinished"]


def _is_same(ours: float | None, theirs: float | None) -> bool:
    return ours == theirs or (ours is not None and theirs is not None and abs(ours - theirs) < 0.02)
