import pytest

import optim
from optim.reading.tables.frames import as_grid
from optim.reading.vocabulary.events import mark_of
from optim.reading.vocabulary.headers import columns_named, count_named, header_key, name_of
from optim.reading.vocabulary.units import SECONDS


def test_tables_and_records_agree_on_yes_and_no():
    marks = {"✓": True, "Si": True, "có": True, "ДА": True, "1,0": True, "khong": False, "нет": False, "0.00": False}
    assert as_grid({"spare": list(marks)}).flags(0).tolist() == list(map(mark_of, marks)) == list(marks.values())


@pytest.mark.parametrize("cell", ["yes?", ">0", "-1", "10", "n."])
def test_a_cell_that_only_resembles_yes_or_no_is_refused(cell):
    with pytest.raises(optim.InputError, match="must be yes or no"):
        as_grid({"spare": ["yes", cell]}).flags(0)


def test_only_units_of_one_length_have_seconds():
    assert [SECONDS.get(word) for word in ("s", "mins", "stunden", "wk", "months", "km")] == [
        *(1, 60, 3600, 604_800),
        *(None, None),
    ]


def test_a_unit_that_is_no_symbol_changes_neither_a_key_nor_what_a_column_holds():
    """Both go into the hash of a sensor instance."""
    assert (header_key("Run, min"), header_key("Run, minutes")) == ("run", "run_minutes")
    grid = as_grid({"a": ["5 min"], "b": ["5 minutes"]})
    assert (grid.content(0), grid.content(1), grid.numbers(1)[0]) == ("number", "text", 5)


@pytest.mark.parametrize(
    ("header", "allow", "name"),
    [
        ("FailureCost (EUR)", None, "failure_cost"),
        ("failure cost eur", None, None),
        ("failure cost eur", "unit", "failure_cost"),
        ("life_wk", "unit", "life"),
        ("life left", "unit", None),
        ("Durée in hours", "filler", "duree"),
    ],
)
def test_how_a_header_may_differ_from_a_name(header, allow, name):
    assert name_of(header, ["life", "failure_cost", "duree"], allow) == name


def test_a_header_as_written_goes_before_its_rivals():
    headers = ["Age (h)", "Age (km)", "cost", ""]
    assert columns_named(headers, "Age (km)") == [1]
    assert columns_named(headers, "Age (km)", as_written=False) == columns_named(headers, "AGE") == [0, 1]
    assert count_named(headers, ["age", "Cost", "name"]) == 2
