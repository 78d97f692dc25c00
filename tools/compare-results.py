"""Compares two result folders of one run, made on different systems. Usage: compare-results.py FIRST SECOND"""

import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path

# Each system has its own sine and exponential, which may differ in the last bit.
TOLERANCE = 1e-3
TIMING_KEY = "seconds"


def differences(first: object, second: object, where: str) -> Iterator[str]:
    if isinstance(first, dict) and isinstance(second, dict):
        for key in sorted((first.keys() | second.keys()) - {TIMING_KEY}):
            yield from differences(first.get(key), second.get(key), f"{where}.{key}")
    elif isinstance(first, list) and isinstance(second, list) and len(first) == len(second):
        for index, (one, other) in enumerate(zip(first, second)):
            yield from differences(one, other, f"{where}[{index}]")
    elif not are_alike(first, second):
        yield f"{where}: {first!r} and {second!r}"


def are_alike(first: object, second: object) -> bool:
    if isinstance(first, (int, float)) and isinstance(second, (int, float)):
        return math.isclose(first, second, rel_tol=TOLERANCE)
    return first == second


def findings(folder: Path) -> object:
    return json.loads((folder / "result.json").read_text(encoding="utf-8"))


def file_names(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def main(first: Path, second: Path) -> int:
    found = [
        *differences(file_names(first), file_names(second), "files"),
        *differences(findings(first), findings(second), "result"),
    ]
    print("\n".join(found) or "The files have the same names, and result.json agrees.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
