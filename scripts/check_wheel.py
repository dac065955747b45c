"""Fails unless each wheel named is tagged manylinux_2_28, and its library needs nothing that RHEL 8 lacks."""

import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

# The newest version of each family of symbols that manylinux_2_28 allows.
NEWEST = {"GLIBC": (2, 28), "GLIBCXX": (3, 4, 24), "CXXABI": (1, 3, 11), "GCC": (7, 0, 0)}
LIBRARIES = re.compile(r"ld-linux|lib(c|m|dl|rt|util|pthread|gcc_s|stdc\+\+)\.so")


def faults(library: str) -> list[str]:
    command = ["readelf", "--wide", "--dynamic", "--dyn-syms", library]
    listing = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    needed = re.findall(r"NEEDED.*\[(.*)\]", listing)
    found = [f"it needs {name}" for name in needed if not LIBRARIES.match(name)]
    # A symbol with no version was not found at link time, and only Python's own may be left to the interpreter.
    for symbol, family, version in re.findall(r"GLOBAL +DEFAULT +UND (\w+)(?:@(\w+?)_([\d.]+))?", listing):
        if not family and not re.match("_?Py", symbol):
            found.append(f"no library provides {symbol}")
        elif family and tuple(map(int, version.split("."))) > NEWEST.get(family, ()):
            found.append(f"{symbol} needs {family} {version}")
    return found if needed else ["it lists no libraries"]


if __name__ == "__main__":
    for wheel in map(Path, sys.argv[1:]):
        with zipfile.ZipFile(wheel) as archive, tempfile.TemporaryDirectory() as scratch:
            found = faults(archive.extract("denovo/_native.abi3.so", scratch))
        if "manylinux_2_28" not in wheel.name:
            found.append("it is not tagged manylinux_2_28")
        if found:
            sys.exit("\n".join(f"{wheel.name}: {fault}" for fault in found))
        print(f"{wheel.name} needs no more than manylinux_2_28")
