"""Fault trees: the exact top-event probability of the Aralia benchmark's trees, beside SCRAM.

The trees are the 41 of 43 that have a reference value, read from the folder that OPTIM_PUBLIC_DATA names. Tree by tree,
each side reads the XML file and finds the probability: `optim.fault_tree(FILE, probability_only=True)` in a running
interpreter, with any child process that it starts, and `scram --bdd --probability true -l 1 FILE`, which limits cut
sets to single events, the least that SCRAM can be asked for. Times are processor seconds, child processes included.
Starting Python and importing optim are left out; a figure of its own shows them for one command, the best of five.
"""

import csv
import os
import resource
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

import optim
from benchmarks.measure import Figure

_Answer = TypeVar("_Answer")
_DAS9701 = "0.0744694"


def _timed(job: Callable[[], _Answer]) -> tuple[_Answer, float]:
    def used() -> float:
        return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))

    before = used()
    return job(), used() - before


def _command_seconds(*command: str | Path) -> float:
    return _timed(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True))[1]


def run() -> Iterator[Figure]:
    if not os.environ.get("OPTIM_PUBLIC_DATA"):
        yield Figure("Aralia fault trees", "OPTIM_PUBLIC_DATA is not set")
        return
    folder, scram = Path(os.environ["OPTIM_PUBLIC_DATA"]) / "fault-trees", shutil.which("scram")
    rows = [row for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()) if row["probability"]]
    optim.fault_tree(folder / "chinese.xml")
    right, ours, theirs = 0, 0.0, 0.0
    for row in rows:
        result, seconds = _timed(partial(optim.fault_tree, folder / row["file"], probability_only=True))
        right += float(f"{result.probability:.6g}") == float(row["probability"])
        ours += seconds
        if scram:
            theirs += _command_seconds(scram, "--bdd", "--probability", "true", "-l", "1", folder / row["file"])
    yield Figure("Aralia trees right to six digits", f"{right} of {len(rows)}", "41", right >= 41)
    what = f"Time for the {len(rows)} trees, over SCRAM's"
    if scram:
        yield Figure(what, f"{ours / theirs:.2f} ({ours:.1f} s and {theirs:.1f} s)", "2 or less", ours <= 2 * theirs)
    else:
        yield Figure(what, f"SCRAM is not installed; ours take {ours:.1f} s", "2 or less")
    result, seconds = _timed(partial(optim.fault_tree, folder / "das9701.xml", probability_only=True))
    found = f"{result.probability:.6g}"
    yield Figure(
        "das9701, beyond the 41", f"{found} in {seconds:.0f} s", f"{_DAS9701}, as published", found == _DAS9701
    )
    result, seconds = _timed(partial(optim.fault_tree, folder / "das9209.xml"))
    yield Figure(f"Full analysis of das9209, counting {result.cut_set_count:,} cut sets", f"{seconds:.2f} s")
    help_, whole = (
        min(_command_seconds(sys.executable, "-m", "optim", *arguments) for _ in range(5))
        for arguments in (["--help"], ["fault-tree", str(folder / "chinese.xml")])
    )
    what = "Whole command `optim fault-tree chinese.xml`, over `optim --help`"
    yield Figure(what, f"{whole / help_:.2f} ({whole:.2f} s and {help_:.2f} s)", "2.2 or less", whole <= 2.2 * help_)
