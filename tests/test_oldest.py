"""The oldest releases that are tested are the oldest that are allowed."""

import re
import tomllib

from tests.support import ROOT


def test_each_lower_bound_is_pinned_for_the_checks():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    needs = [*project["dependencies"], *extras["cluster"], *extras["optuna"]]
    bounds = {f"{found[1]}=={found[2]}" for need in needs if (found := re.match(r"([\w.-]+)>=([\d.]+)", need))}
    assert len(bounds) > 20
    assert bounds <= set((ROOT / ".ci" / "oldest.txt").read_text().splitlines())


def test_no_shared_type_holds_a_field():
    """The oldest pydantic would give every later key of that type the default of an earlier one."""
    sources = [path for package in ("optim", "solvers", "formulations") for path in (ROOT / package).rglob("*.py")]
    shared = re.compile(r"^\w+ = Annotated\[(?:.*|\n(?: .*\n)*? .*)\bField\(", re.MULTILINE)
    assert shared.search("Share = Annotated[float, Field(ge=0)]")
    assert [path for path in sources if shared.search(path.read_text(encoding="utf-8"))] == []
