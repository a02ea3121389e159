"""The manual is true: its examples run and print what it shows, its links lead somewhere, its reference is fresh."""

import re
import subprocess
import sys

import pytest

from docs.make_reference import PAGE as REFERENCE
from docs.make_reference import reference
from tests.manual import BLOCK, Printout, printouts
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
WITH_EXAMPLES = [page for page in PAGES if re.search(r"^(optim |```python|```text)", page.read_text("utf-8"), re.M)]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.stem)
def test_the_examples_print_what_the_page_shows(page, cli):
    for printout in printouts(page.read_text(encoding="utf-8"), cli):
        assert printout.agrees(), f"{page.name} shows:\n{printout.shown}\nbut the example prints:\n{printout.printed}"


def test_any_wrong_digit_on_a_page_is_caught(cli):
    found = list(printouts((ROOT / "docs" / "kinds" / "age-replacement.md").read_text(encoding="utf-8"), cli))
    assert found
    for printout in found:
        assert printout.agrees()
        for digit in re.finditer(r"\d", shown := printout.shown):
            wrong = f"{shown[: digit.start()]}{(int(digit[0]) + 1) % 10}{shown[digit.end() :]}"
            assert not printout._replace(shown=wrong).agrees(), wrong


@pytest.mark.parametrize(
    ("shown", "simulated", "agrees"),
    [
        ("Cost: 5.0403 in 0.25 s\n12 runs\nDone", False, True),
        ("Cost: 5.0403 in ~11.3 s\n...", False, True),
        ("Cost: 5.0404 in 0.25 s\n...", True, True),
        ("...\n12 runs\n...", False, True),
        ("Cost: 5.0403 in 11.3 s\n...", False, False),
        ("Cost: 5.0404 in ~11.3 s\n...", False, False),
        ("Cost: 5.0413 in 0.25 s\n...", True, False),
        ("Cost: -5.0403 in 0.25 s\n...", True, False),
        ("Price: 5.0403 in 0.25 s\n...", True, False),
        ("...\n13 runs\n...", True, False),
        ("...\nDone\n...\n12 runs", False, False),
        ("12 runs\nDone", False, False),
        ("...\n12 runs", False, False),
        ("...\nDone\n...", False, False),
    ],
)
def test_only_times_and_the_last_digits_of_simulated_figures_may_vary(shown, simulated, agrees):
    assert Printout(shown, "Cost: 5.0403 in 0.25 s\n12 runs\nDone\n", simulated).agrees() == agrees


def test_output_with_no_example_before_it_is_caught(cli):
    with pytest.raises(AssertionError, match="no example prints"):
        list(printouts("```text\nCost: 5\n```", cli))


def links(page):
    for path, section in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        yield (page.parent / path).resolve() if path else page, section


def sections(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for target, section in links(page):
            assert target.exists() and (not section or section in sections(target)), (page.name, target, section)
    assert set(PAGES[1:]) - {target for target, _ in links(PAGES[0])} == set()


def test_the_reference_is_fresh():
    assert REFERENCE.read_text(encoding="utf-8") == reference(), "it is stale: run `python -m docs.make_reference`"


MISSPELT = """
optim.solve("a.yaml").objectiv
def first(schedule: optim.Schedule) -> optim.Job: return schedule.jobs[0].dat
optim.slove
"""


def test_mypy_accepts_the_library_examples_and_sees_our_types(tmp_path):
    pytest.importorskip("mypy")
    blocks = BLOCK.findall((ROOT / "docs" / "library.md").read_text(encoding="utf-8"))
    source = "\n".join(code for language, *_, code in blocks if language == "python")
    (tmp_path / "examples.py").write_text(source + MISSPELT, encoding="utf-8")
    command = [sys.executable, "-m", "mypy", tmp_path / "examples.py"]
    errors = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.splitlines()[:-1]
    assert [re.findall(r'has no attribute "(\w+)"', error) for error in errors] == [["objectiv"], ["dat"], ["slove"]], (
        errors
    )
