#!/usr/bin/env python3
"""Keep what every command prints and writes for many models, to show that a change alters none of it.

    outputs.py keep OLD_BINARY KEPT MODEL_OR_FOLDER...
    outputs.py compare NEW_BINARY KEPT [WORD...]

`compare` repeats the kept commands, or those whose model or command has one of the words. It lists each output that
differs, and leaves the new ones in KEPT.new for `diff`.
"""

import argparse
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path

# A time limit would make answers differ from run to run, so a slow command gets a wide gap, or else is left out.
PATIENCE = 4
EFFORTS = ["--threads 1", "--threads 1 --gap 0.9"]
READING = ["check {m}", "check {m} --json", "export {m} --out program.lp", "export {m} --out program.mps"]
SOLVING = [
    "solve {m} --out plan.xlsx",
    "solve {m} --full --out plan.csv",
    "solve {m} --json",
    "evaluate {m} plan.xlsx",
    "evaluate {m} plan.csv --json",
    "solve {m} --keep plan.xlsx --json",
    "solve {m} --keep plan.csv --only orders,resources",
    "ideal {m} --full",
    "ideal {m} --json",
    "metaoptimum {m}",
    "metaoptimum {m} --json",
    "compare {m}",
    "compare {m} --json",
    "risk {m}",
    "risk {m} --json",
    "worth {m} --full --out worth.xlsx --out worth.csv --out worth.parquet --out worth.png",
    "worth {m} --json",
    "sweep {m} --weight-steps 2 --out sweep",
    "sweep {m} --weight-steps 1 --worth --out worth --json",
    "front {m} --max-points 4 --out front",
]
DRAWING = {"sweep": "report sweep --svg --size 1200x800", "worth": "report worth --size 1200x800"}
TABLES = {".csv", ".xlsx", ".ods", ".parquet"}


def models_in(path: Path) -> Iterator[Path]:
    """Each model file, and each folder of tables."""
    if path.is_file():
        yield path
        return
    entries = sorted(path.iterdir())
    files = [entry for entry in entries if entry.suffix == ".toml" and entry.name != "cases.toml"]
    yield from files or [path] * any(entry.suffix in TABLES for entry in entries)
    for folder in filter(Path.is_dir, entries):
        yield from models_in(folder)


def run(binary: Path, command: str, desk: Path, patience: float) -> bool:
    """Adds what the command prints to the desk. False if it took too long."""
    try:
        done = subprocess.run([binary, *shlex.split(command)], cwd=desk, capture_output=True, timeout=patience)
    except subprocess.TimeoutExpired:
        return False
    name = re.sub(r"\W+", "-", command)[:200]
    (desk / f"{name}.txt").write_bytes(b"exit %d\n%s\n%s" % (done.returncode, done.stdout, done.stderr))
    return True


def first_run(binary: Path, model: str, desk: Path) -> list[str]:
    """The commands that ended in time."""
    commands: list[str] = []

    def attempt(command: str, patience: float = 15 * PATIENCE) -> bool:
        before = set(desk.iterdir())
        if run(binary, command, desk, patience):
            commands.append(command)
            return True
        for left in set(desk.iterdir()) - before:
            shutil.rmtree(left) if left.is_dir() else left.unlink()
        return False

    if (desk / model).is_dir() and attempt(f"init --from {model} --json") and (desk / "model.toml").exists():
        attempt("check model.toml --json")
        attempt("export model.toml --out draft.lp")
    for command in READING:
        attempt(command.format(m=model))
    efforts, misses = list(EFFORTS), 0
    for command in SOLVING if (desk / "program.lp").exists() else []:
        while efforts and not attempt(f"{command.format(m=model)} {efforts[0]}", PATIENCE):
            if len(efforts) == 1:
                misses += 1
                break
            efforts.pop(0)
        if misses > 1:
            break
    for folder, command in DRAWING.items():
        if (desk / folder).exists():
            attempt(command)
    return commands


def store(desk: Path, out: Path) -> None:
    """Copies the outputs, with workbooks unpacked and without their time of writing."""
    for path in desk.rglob("*"):
        name = path.relative_to(desk)
        if path.is_dir() or name.parts[0] == "in" or path.name == "journal.jsonl":
            continue
        parts = {name: path.read_bytes()}
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as book:
                parts = {name / part: book.read(part) for part in book.namelist() if part != "docProps/core.xml"}
        for part, content in parts.items():
            (out / part).parent.mkdir(parents=True, exist_ok=True)
            (out / part).write_bytes(content.replace(bytes(desk), b"DESK"))


def record(binary: Path, model: Path, out: Path, commands: list[str] | None) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        desk = Path(scratch)
        (desk / "in").symlink_to(model if model.is_dir() else model.parent)
        if commands is None:
            commands = first_run(binary, "in" if model.is_dir() else f"in/{shlex.quote(model.name)}", desk)
        else:
            for command in commands:
                run(binary, command, desk, 30 * PATIENCE)
        store(desk, out)
    return commands


def looks_alike(*pages: Path) -> bool:
    """Whether pages show the same in Chromium, whatever their scripts and data."""

    def shown(page: Path) -> bytes:
        with tempfile.TemporaryDirectory() as profile:
            flags = ["--headless", "--no-sandbox", f"--user-data-dir={profile}", "--dump-dom"]
            done = subprocess.run(["chromium", *flags, page.resolve().as_uri()], capture_output=True, check=True)
        return re.sub(rb"<script.*?</script>", b"", done.stdout, flags=re.DOTALL)

    return len(set(map(shown, pages))) == 1


def folder_of(model: Path | str) -> str:
    return "-".join(Path(model).parts[-3:])


def keep(binary: Path, kept: Path, paths: list[Path]) -> int:
    models = [model.resolve() for path in paths for model in models_in(path)]
    kept.mkdir(parents=True)
    with ThreadPoolExecutor(cpu_count()) as pool:
        commands = list(pool.map(lambda model: record(binary, model, kept / folder_of(model), None), models))
    (kept / "commands.json").write_text(json.dumps(dict(zip(map(str, models), commands, strict=True)), indent=1))
    print(f"Kept the outputs of {sum(map(len, commands))} commands on {len(models)} models.")
    return 0


def compare(binary: Path, kept: Path, words: list[str]) -> int:
    new = kept.with_name(kept.name + ".new")
    shutil.rmtree(new, ignore_errors=True)

    def differences(model: str, commands: list[str]) -> list[Path]:
        chosen = [command for command in commands if not words or any(word in f"{model} {command}" for word in words)]
        before, after = kept / folder_of(model), new / folder_of(model)
        record(binary, Path(model), after, chosen)
        old, fresh = (
            {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
            for folder in (before, after)
        )
        names = fresh.keys() | (old.keys() if chosen == commands else set())
        unlike = [name for name in sorted(names) if old.get(name) != fresh.get(name)]
        return [
            before / name for name in unlike if name.suffix != ".html" or not looks_alike(before / name, after / name)
        ]

    plan: dict[str, list[str]] = json.loads((kept / "commands.json").read_text())
    with ThreadPoolExecutor(cpu_count()) as pool:
        found = [path for paths in pool.map(differences, plan, plan.values()) for path in paths]
    print(*found, f"{len(found)} of {sum(path.is_file() for path in new.rglob('*'))} outputs differ.", sep="\n")
    return 1 if found else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=["keep", "compare"])
    parser.add_argument("binary", type=Path)
    parser.add_argument("kept", type=Path)
    parser.add_argument("rest", nargs="*")
    given = parser.parse_args()
    if given.action == "keep":
        return keep(given.binary.resolve(), given.kept, [Path(path) for path in given.rest])
    return compare(given.binary.resolve(), given.kept, given.rest)


if __name__ == "__main__":
    sys.exit(main())
