"""Writes NOTICES.txt: the licences of all that the program links or embeds. --check fails if it is out of date."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu", "aarch64-apple-darwin"]
NOTICE = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense|third_party_notices)(?!.*\.(rs|py|hbs)$)", re.I)
# Folders of a crate that are not compiled into the program. zstd is used under its BSD licence, not its GPL.
UNUSED = re.compile(r"(^|/)(tests?|examples|programs|contrib|benches|docs?|catch|highspy[^/]*)/|^zstd/COPYING$")
# A crate under any other licence needs a decision, since its terms may not allow a wheel under the MIT licence.
PERMISSIVE = {
    *("MIT", "MIT-0", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "0BSD", "ISC", "Zlib", "BSL-1.0", "Unlicense"),
    *("Unicode-3.0", "Unicode-DFS-2016", "CC0-1.0", "Bitstream-Vera"),
}
HEAD = """\
denovo links or embeds the following works, among them the HiGHS solver and the DejaVu fonts. It also links the Rust
standard library, copyright The Rust Project Developers, under the MIT or the Apache-2.0 licence. A work that ships no
notice of its own is listed with its authors. The texts of all these licences follow. scripts/notices.py writes this.
"""
# HiGHS 1.16.0 does not name this work in its own notices.
CSPARSE_FILE = "HiGHS/highs/pdlp/cupdlp/cupdlp_cs.c"
CSPARSE = """\
{crate}: {file}
{rule}

This file of HiGHS holds routines derived from CSparse, copyright (c) 2006 Timothy A. Davis, which is under the GNU
Lesser General Public License, version 2.1 or later. They are linked statically into the denovo command and the Python
module. They serve HiGHS's PDLP solver, which denovo does not select.

You may change that code and link denovo with your version. Its source is in the crate {crate} on crates.io.
denovo's own source is under the MIT licence, and builds with a changed copy of that crate through Cargo's `[patch]`.
If you pass on a binary or a wheel, pass on this file and both sources, or offer them as section 6 below says.

"""


def cargo(*words: str) -> str:
    command = ["cargo", *words, "--locked", "--quiet", "--features", "denovo-python/module"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked() -> list[dict[str, Any]]:
    tree = ["tree", "--package=denovo-python", "--edges=normal,no-proc-macro", "--prefix=none"]
    lines = cargo(*tree, *(f"--target={target}" for target in TARGETS)).splitlines()
    used = {tuple(line.split()[:2]) for line in lines}
    metadata = cargo("metadata", "--format-version=1", *(f"--filter-platform={target}" for target in TARGETS))
    crates = [crate for crate in json.loads(metadata)["packages"] if crate["source"]]
    return sorted((crate for crate in crates if (crate["name"], "v" + crate["version"]) in used), key=title)


def title(crate: dict[str, Any]) -> str:
    return f"{crate['name']} {crate['version']}"


def is_permissive(expression: str) -> bool:
    choices = (re.split(r" OR |/", part.replace("(", "").replace(")", "")) for part in expression.split(" AND "))
    return all(any(choice.strip() in PERMISSIVE for choice in part) for part in choices)


def notices() -> str:
    index, users = [], defaultdict(list)
    texts: dict[str, str] = {}
    rule, copyleft = "=" * 80, []
    for crate in linked():
        if not is_permissive(crate["license"] or ""):
            sys.exit(f"notices: {title(crate)} is under {crate['license']}, which is not known to be permissive")
        folder = Path(crate["manifest_path"]).parent
        files = sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file())
        files = [name for name in files if NOTICE.match(Path(name).name) and not UNUSED.search(name)]
        authors = ", ".join(re.sub(r" *<.*>", "", name) for name in crate["authors"]) or f"the {crate['name']} authors"
        index.append(f"{title(crate)}: {crate['license']}" + ("" if files else f"; copyright {authors}"))
        if (folder / CSPARSE_FILE).exists():
            index.append(f"CSparse, as a part of {title(crate)}: LGPL-2.1-or-later")
            licence = (ROOT / "scripts/LGPL-2.1.txt").read_text(encoding="utf-8").replace("\f", "").rstrip()
            copyleft.append(f"{rule}\n" + CSPARSE.format(crate=title(crate), file=CSPARSE_FILE, rule=rule) + licence)
        for name in files:
            text = (folder / name).read_text(encoding="utf-8", errors="replace")
            # Many copies of one licence differ only in their spacing.
            key = "".join(text.split())
            texts.setdefault(key, "\n".join(line.rstrip() for line in text.strip().splitlines()))
            users[key].append(f"{title(crate)}: {name}")
    sections = ["\n".join([rule, *users[key], rule, "", text]) for key, text in texts.items()]
    return "\n\n".join([HEAD.rstrip(), "\n".join(index), *copyleft, *sections]) + "\n"


if __name__ == "__main__":
    file, text = ROOT / "NOTICES.txt", notices()
    if "--check" not in sys.argv:
        file.write_text(text, encoding="utf-8")
    elif file.read_text(encoding="utf-8") != text:
        sys.exit("notices: NOTICES.txt is out of date; run `just notices`")
