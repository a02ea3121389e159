"""A study is refused before it outgrows the memory, and lets go of what its tables do not need."""

import json

import pytest

import optim
from optim.api.generating import generate
from optim.comparison.sweep_text import summarise_sweep

PARTS = generate("repair-cycle", 1000)


def test_too_many_points_for_so_large_an_instance():
    with pytest.raises(optim.InputError, match="more values than the limit of 2,500,000; sweep fewer"):
        optim.sweep(PARTS, {"stop_cost": range(1000)})


def test_too_many_runs_for_so_large_an_instance():
    with pytest.raises(optim.InputError, match="more than the limit of 15,000,000; use fewer"):
        optim.compare(generate("opportunistic", 200), "random", seeds=20_000)


def test_a_folder_is_read_no_further_than_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("optim.comparison.sizes.MAX_INSTANCE_VALUES", 5000)
    for name, text in {"a": json.dumps(PARTS), "b": json.dumps(PARTS), "c": "{"}.items():
        (tmp_path / f"{name}.json").write_text(text)
    with pytest.raises(optim.InputError, match="compare fewer at a time"):
        optim.compare(tmp_path)


def test_details_past_the_allowance_are_let_go_and_no_figure_changes(tmp_path, monkeypatch):
    def swept():
        return optim.sweep(generate("repair-cycle", 9), {"stop_cost": [1, 2]}, out=tmp_path, workers=1)

    whole = swept()
    monkeypatch.setattr("optim.comparison.sizes.MAX_DETAIL_CHARACTERS", 0)
    lean = swept()
    last = lean.points[-1]
    assert lean.to_csv() == whole.to_csv()
    assert set(last.result.details) == {"baseline", "trimmed"}
    assert json.loads((tmp_path / last.file).read_text())["details"] == whole.points[-1].result.details
    assert "without their details" in summarise_sweep(lean).warnings[0]
