"""Every fault tree of two public repositories of Open-PSA models, beside SCRAM.

    python -m benchmarks.open_psa_models SCRAM_CHECKOUT PWR_CHECKOUT ANSWERS.json

The checkouts are of rakhimov/scram and openpra-org/generic-pwr-model. SCRAM's answers are kept in ANSWERS.json, as they
take longest. A model is a file that SCRAM accepts, alone or with one other of its folder. In the PWR model SCRAM would
also work through the event trees, so it is given each top gate in a file of its own, while optim reads the whole
file. Top gates with the same logic, which differ at most in their probabilities, are worked out once.
"""

import json
import math
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import optim

_HOURS = 8760
_SECONDS, _SECONDS_BY_CLOCK = 10, 60  # for each tree: SCRAM's processor time, and optim's --time-limit
_SCRAM = ("scram", "--bdd", "--ccf", "true", "--mission-time", str(_HOURS))


class Case(NamedTuple):
    """A top event, with SCRAM's probability or, for a tree that has none, its count of cut sets, if found in time."""

    files: list[str]
    top: str | None
    probability: float | None = None
    cut_sets: int | None = None
    copies: int = 1


def _scram(files: list[str], *flags: str) -> bytes | None:
    """Limited by processor time, so that a busy computer gives the same answers."""
    done = subprocess.run(["prlimit", f"--cpu={_SECONDS}", *_SCRAM, *flags, *files], capture_output=True, check=False)
    if done.returncode == -signal.SIGKILL:
        raise TimeoutError
    return None if done.returncode else done.stdout


def _cases_of(files: list[str]) -> list[Case]:
    try:
        report = _scram(files, "--probability", "true", "-l", "1") or _scram(files)
    except TimeoutError:
        return [Case(files, None)]
    cases = {}
    for found in ElementTree.fromstring(report or "<none/>").iter("sum-of-products"):
        if "initiating-event" not in found.attrib:
            name, chance = found.attrib["name"], found.get("probability")
            count = int(found.attrib["products"])
            cases[name] = Case(files, name, float(chance)) if chance else Case(files, name, None, count)
    return list(cases.values())


def scram_cases(checkout: Path) -> Iterator[Case]:
    for path in sorted(checkout.rglob("*.xml")):
        if b"<define-gate" in path.read_bytes():
            others = [] if "tests" in path.parts else sorted(set(path.parent.glob("*.xml")) - {path})
            others.sort(key=lambda other: not other.stem.startswith(path.stem))
            choices = ([str(path)], *([str(path), str(other)] for other in others))
            if files := next((files for files in choices if _scram(files, "--validate") is not None), None):
                yield from _cases_of(files)


def _tops_alone(path: Path) -> Iterator[tuple[str, bytes]]:
    """Each gate that feeds no other, as a model of its own. Most trees have large ones beside the gate named TOP."""
    model = ElementTree.parse(path).getroot()
    events = {event.attrib["name"]: event for event in model.iter("define-basic-event")}
    for tree in model.iter("define-fault-tree"):
        gates = {gate.attrib["name"]: gate for gate in tree.iter("define-gate")}
        inputs = {name: [each.attrib["name"] for each in gate.iter("gate")] for name, gate in gates.items()}
        for top in sorted(gates.keys() - {name for names in inputs.values() for name in names}):
            needed = [top]
            for name in needed:
                needed += [each for each in dict.fromkeys(inputs[name]) if each in gates and each not in needed]
            used = sorted({event.attrib["name"] for name in needed for event in gates[name].iter("basic-event")})
            alone = ElementTree.Element("opsa-mef")
            ElementTree.SubElement(alone, "define-fault-tree", name="alone").extend(gates[name] for name in needed)
            ElementTree.SubElement(alone, "model-data").extend(events[name] for name in used)
            yield f"{tree.attrib['name']}.{top}", ElementTree.tostring(alone)


def _with_house_events(text: bytes) -> bytes:
    """For the events of probability 0 or 1, without which SCRAM takes too long over several of the trees."""
    model = ElementTree.fromstring(text)
    for reference in list(model.iter("basic-event")):
        reference.tag = "event"
    for event in list(model.iter("define-basic-event")):
        if (chance := event.find("float")) is not None and (value := float(chance.attrib["value"])) in (0, 1):
            event.tag, chance.tag, chance.attrib["value"] = "define-house-event", "constant", str(value == 1).lower()
    return ElementTree.tostring(model)


def pwr_cases(checkout: Path) -> Iterator[Case]:
    places: dict[bytes, list[Case]] = {}
    texts: dict[bytes, bytes] = {}
    for path in sorted(checkout.rglob("*.xml")):
        for top, text in _tops_alone(path):
            texts.setdefault(logic := b" ".join(text.partition(b"<model-data")[0].split()), text)
            places.setdefault(logic, []).append(Case([str(path)], top))
    with tempfile.TemporaryDirectory() as folder:
        for logic, cases in places.items():
            (file := Path(folder, "tree.xml")).write_bytes(_with_house_events(texts[logic]))
            (found,) = _cases_of([str(file)]) or [Case([], None)]  # none if it uses a gate that its tree lacks
            yield found._replace(files=cases[0].files, top=cases[0].top, copies=len(cases))


def verdict(case: Case) -> str:
    try:
        result = optim.fault_tree(
            case.files, _HOURS, top=case.top, probability_only=case.cut_sets is None, time_limit=_SECONDS_BY_CLOCK
        )
    except optim.InputError as error:
        return "stops at a limit" if "too large" in error.cause else f"refused: {error.cause[:60]}"
    if case.cut_sets is not None:
        return "same count of cut sets" if result.cut_set_count == case.cut_sets else "ANOTHER COUNT"
    if case.probability is None:
        return "answers where SCRAM does not"
    same = math.isclose(result.probability or 0, case.probability, rel_tol=1e-5)  # SCRAM prints six digits
    return "same probability" if same else "ANOTHER PROBABILITY"


def main(scram: Path, pwr: Path, answers: Path) -> None:
    if not answers.exists():
        answers.write_text(json.dumps({"scram": list(scram_cases(scram)), "pwr": list(pwr_cases(pwr))}))
    for repository, rows in json.loads(answers.read_text()).items():
        tally = Counter[str]()
        for case in map(Case._make, rows):
            tally[outcome := verdict(case)] += 1
            if not outcome.startswith("same"):
                print(f"  {Path(case.files[0]).name} {case.top}: {outcome}", flush=True)
        print(f"{repository}: {sum(row[-1] for row in rows)} top gates, {len(rows)} distinct: {dict(tally)}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
