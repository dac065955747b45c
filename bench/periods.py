"""How reading and formulating grow with items times periods."""

from collections.abc import Iterator

from firm import write_firm
from measure import Setting, median, print_table

# Products, materials, suppliers and periods.
SMALL = (200, 300, 20, 10)
LARGE = {"items": (2000, 3000, 200, 10), "periods": (200, 300, 20, 100)}


def run(setting: Setting) -> None:
    header = ["Command", "Ten times the", "Small", "Large", "Time ratio", "Memory", "Memory ratio"]
    print_table("Items and periods", header, _rows(setting))


def _rows(setting: Setting) -> Iterator[list[str]]:
    small_model, repeats = write_firm(setting.scratch, *SMALL), 3 if setting.quick else 7
    for command, flags in [("check", []), ("export", ["--out", setting.scratch / "firm.mps"])]:
        small = median(command, small_model, *flags, repeats=repeats)
        for axis, size in LARGE.items():
            large = median(command, write_firm(setting.scratch, *size), *flags, repeats=repeats)
            times = [f"{small.seconds:.2f} s", f"{large.seconds:.2f} s", f"{large.seconds / small.seconds:.1f}"]
            yield [
                f"`{command}`",
                axis,
                *times,
                f"{large.megabytes:.0f} MB",
                f"{large.megabytes / small.megabytes:.1f}",
            ]
