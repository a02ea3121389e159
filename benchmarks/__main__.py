"""Runs the named benchmarks, or all, and prints the figures of docs/benchmarks.md with their methods."""

import importlib
import os
import sys

from benchmarks.measure import ROOT


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    known = sorted(path.stem.removeprefix("bench_") for path in (ROOT / "benchmarks").glob("bench_*.py"))
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"Unknown benchmark {', '.join(unknown)}; choose from {', '.join(known)}")
    for name in sys.argv[1:] or known:
        module = importlib.import_module(f"benchmarks.bench_{name}")
        print(f"## {name}\n\n{(module.__doc__ or '').strip()}\n\n| what | measured | target |\n|---|---|---|")
        for figure in module.run():
            verdict = {True: ": met", False: ": **missed**", None: ""}[
                figure.met if figure.met is None else bool(figure.met)
            ]
            print(f"| {figure.what} | {figure.measured} | {figure.target}{verdict} |", flush=True)
        print()


if __name__ == "__main__":
    main()
