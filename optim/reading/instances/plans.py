"""A plan as users hand it over: a decision, a Result, or the file of either."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from formulations.core.errors import InputError, quote
from formulations.problem import Decision, Problem
from optim.reading.documents.document import parse_json, read_document
from optim.reading.text.decoding import decode, read_bytes
from solvers.result import Result

Plan = Result | Mapping[str, Any] | str | os.PathLike[str]
MAX_RESULT_BYTES = 128 * 2**20


def decision_of(problem: Problem, plan: Plan) -> tuple[Decision, list[str]]:
    """The plan's decision in standard form, with a warning if it was saved for another instance."""
    if not isinstance(plan, str | os.PathLike):
        return _decision_of(problem, plan)
    path = Path(plan)
    try:
        if path.suffix.lower() in (".yaml", ".yml", ".toml"):
            return _decision_of(problem, read_document(path).data)
        return _decision_of(problem, parse_json(decode(read_bytes(path, MAX_RESULT_BYTES))[0]))
    except InputError as error:
        raise error.within(path) from None


def _decision_of(problem: Problem, plan: object) -> tuple[Decision, list[str]]:
    if isinstance(plan, Mapping) and "format" in plan and isinstance(plan.get("result"), Mapping):
        plan = plan["result"]  # of `optim plan`
    if isinstance(plan, Mapping) and "format" in plan:
        plan = Result.from_dict(plan)
    warnings = []
    if isinstance(plan, Result):
        if plan.kind != problem.kind:
            raise InputError(f"this plan is for the kind {plan.kind}, but the instance is {problem.kind}")
        if plan.decision is None:
            raise InputError(f"this result holds no plan: its status is {plan.status}")
        if plan.instance_sha256 != problem.sha256:
            warnings.append("The plan was saved for a different instance, or the instance has changed since.")
        plan = plan.decision
    if not isinstance(plan, Mapping):
        raise InputError(f"must be a mapping of keys to values, not {quote(plan)}", ("decision",))
    try:
        return problem.read_decision(plan), warnings
    except InputError as error:
        raise error.under("decision") from None
