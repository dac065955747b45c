"""Runs denovo as a user would, and measures it."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DENOVO = ROOT / "target/release/denovo"
NO_PLAN = 3


@dataclass
class Setting:
    scratch: Path
    quick: bool
    models: list[Path]


@dataclass
class Measured:
    seconds: float
    megabytes: float
    answer: dict[str, Any]


def denovo(*words: object) -> Measured:
    """The wall time and peak memory of one whole command."""
    # A child's peak memory starts from its parent's, so a bare interpreter stands between.
    command = [sys.executable, "-S", __file__, str(DENOVO), *map(str, words), "--json"]
    return Measured(**json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))


def median(*words: object, repeats: int = 3) -> Measured:
    """The middle one of several runs of a command."""
    return sorted((denovo(*words) for _ in range(repeats)), key=lambda run: run.seconds)[repeats // 2]


def require(condition: bool, disagreement: str) -> None:
    if not condition:
        sys.exit(f"bench: {disagreement}")


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n## {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def _time(command: list[str]) -> None:
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        output = child.stdout.read() if child.stdout else b""
        _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - started
    require(os.waitstatus_to_exitcode(status) in (0, NO_PLAN), f"{command} failed: {output[:300]!r}")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    json.dump({"seconds": seconds, "megabytes": megabytes, "answer": json.loads(output)}, sys.stdout)


if __name__ == "__main__":
    _time(sys.argv[1:])
