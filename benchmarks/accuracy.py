"""Prints the accuracy tables of the docs. Name modules of tables/ to print only those."""

import importlib
import os
import pkgutil
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "test/support"))  # For public_data.


def main() -> None:
    from public_data import DATA

    if not DATA.is_dir():
        sys.exit(f"The public recordings are not in {DATA}. Set MYOROS_SHARED.")
    names = [module.name for module in pkgutil.iter_modules([str(HERE / "tables")])]
    if unknown := set(sys.argv[1:]) - set(names):
        sys.exit(f"There is no table {min(unknown)!r}. Choose from: {', '.join(names)}.")
    for name in sys.argv[1:] or names:
        module = importlib.import_module(f"tables.{name}")
        print(f"## {module.__doc__}\n")
        for header, *rows in module.tables():
            lines = [header, ["---"] * len(header), *rows]
            print("".join(f"| {' | '.join(map(str, line))} |\n" for line in lines), flush=True)


if __name__ == "__main__":
    main()
