"""Runs each page's examples in an empty folder.

`optim` lines of sh blocks must exit 0; python blocks share a namespace; a block with a title is saved under that name.
"""

import re
import shlex
import subprocess
import sys

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def pages(chosen):
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.stem)


def commands(code):
    return [
        shlex.split(line, comments=True)[1:] for line in code.replace("\\\n", "").splitlines() if line[:6] == "optim "
    ]


@pages([page for page in PAGES if re.search(r"^(optim |```python)", page.read_text(encoding="utf-8"), re.MULTILINE)])
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for language, title, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title:
            (tmp_path / title).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(compile(code, page.name, "exec"), namespace)  # noqa: S102
        elif language == "sh":
            for arguments in commands(code):
                outcome = cli(*arguments)
                assert outcome.status == 0, (arguments, outcome.err)


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    linked = {
        page: {(page.parent / to).resolve() for to in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))}
        for page in PAGES
    }
    assert [target for targets in linked.values() for target in targets if not target.exists()] == []
    assert set(PAGES[1:]) - linked[PAGES[0]] == set()


def test_mypy_accepts_the_library_examples_and_sees_our_types(tmp_path):
    blocks = BLOCK.findall((ROOT / "docs" / "library.md").read_text(encoding="utf-8"))
    source = "\n".join(code for language, _, code in blocks if language == "python")
    (tmp_path / "examples.py").write_text(source + "\noptim.solve('a.yaml').objectiv\n", encoding="utf-8")
    command = [sys.executable, "-m", "mypy", tmp_path / "examples.py"]
    errors = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.splitlines()[:-1]
    assert len(errors) == 1, errors
    assert 'has no attribute "objectiv"' in errors[0]
