import subprocess
import sys

import pytest

import optim
from optim.api.examples import example_paths
from optim.kinds import KINDS, kind_named, kind_of, kinds_that


@pytest.mark.parametrize("name", KINDS)
def test_each_line_names_the_declaration_of_its_own_kind(name):
    assert kind_named(name).problem.model_fields["kind"].default == name


def test_commands_apply_to_the_kinds_that_declare_them():
    assert kinds_that(lambda kind: kind.decide) == ["delay-time", "opportunistic"]
    assert kinds_that(lambda kind: kind.monitor) == ["sensor-alarm"]
    assert kinds_that(lambda kind: not kind.programme) == ["sensor-alarm", "fleet"]
    own = kind_of(optim.Formulation(optim.Space([optim.Real("x", 0, 1)]), lambda points: [0.0] * len(points)))
    assert (own.programme, own.decide, own.monitor, own.generator) == (None, None, None, None)


def test_a_plain_solve_loads_neither_matplotlib_nor_another_kind():
    code = "import sys; from optim.cli.main import run; run(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    command = [sys.executable, "-c", code, "solve", str(example_paths()["locomotive"])]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert "matplotlib" not in modules
    assert [name for name in KINDS if f"optim.kinds.{name.replace('-', '_')}" in modules] == ["repair-cycle"]
