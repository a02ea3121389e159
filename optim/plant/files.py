"""The files that a plant's plan is saved as."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from formulations.core.errors import InputError
from optim.planning.formats import writer_for
from optim.plant.outcome import Outcome
from optim.plant.text import summarise_plan
from optim.writing.documents import yaml_text

Writer = Callable[[Outcome], str | bytes]


def plan_writer_for(path: Path) -> Writer:
    if path.suffix.lower() == ".json":
        return lambda outcome: _json(outcome.to_dict())
    if path.suffix.lower() in (".html", ".htm"):
        return page_html
    writer = writer_for(path)

    def write(outcome: Outcome) -> str | bytes:
        if outcome.schedule is None:
            raise InputError("was not written, as there is no plan", place=str(path))
        rule = " ".join(summarise_plan(outcome).facts)
        return writer(replace(outcome.schedule, rule=rule, warnings=outcome.warnings))

    return write


def needs_a_plan(path: Path) -> bool:
    return path.suffix.lower() not in (".json", ".html", ".htm")


def instance_writer_for(path: Path) -> Writer:
    if (suffix := path.suffix.lower()) not in (".yaml", ".yml", ".json"):
        raise InputError("must end in .yaml or .json, which chooses the format", place=str(path))

    def write(outcome: Outcome) -> str:
        if outcome.instance is None:
            raise InputError("was not written, as no part is planned", place=str(path))
        return (_json if suffix == ".json" else yaml_text)(outcome.instance.to_dict())

    return write


def page_html(outcome: Outcome, command: str | None = None) -> str:
    from optim.plant.page import page_of  # with Matplotlib

    return page_of(outcome, command).html()


def _json(keys: object) -> str:
    return json.dumps(keys, indent=2, allow_nan=False) + "\n"
