import pytest

import optim

TWO_PATHS = [[(0, 0), (1, 2), (3, 5)], [(0, 0), (2, 5), (3, 6)]]


def paths(fit):
    return [list(zip((path.time - path.time[0]).tolist(), path.wear.tolist(), strict=True)) for path in fit.paths()]


@pytest.mark.parametrize(
    "text",
    [
        "unit,time,wear / a,0,0 / a,1,2 / a,3,5 / b,0,0 / b,2,5 / b,3,6",
        "Flank (mm),Serial no,Hours / 5,7,3 / 6,8,3 / 0,7,0 / 5,8,2 / 2,7,1 / 0,8,0",
        "machine,unit,time,wear / a,mm,0,0 / a,mm,1,2 / a,mm,3,5 / b,mm,0,0 / b,mm,2,5 / b,mm,3,6",
        "laser,t,reading / a,0,0 / a,1,2 / a,3,5 / b,0,0 / b,2,5 / b,3,6",
        "date,wear,replaced / 2024-01-01,0, / 2024-01-02,2, / 2024-01-04,5, / "
        "2024-01-05,0,x / 2024-01-07,5, / 2024-01-08,6,",
        "time,wear,replaced / 0,0,0 / 1,2,0 / 3,0,1 / 3,5,0 / 5,5,0 / 6,6,0",  # read before and after
        "time,wear,replaced / 0,0,0 / 1,2,0 / 3,5,1 / 3,0,0 / 5,5,0 / 6,6,0",
        "time,wear,event / 0,0,installed / 1,2,inspection / 3,5, / 4,,replacement / 6,5, / 7,6,",  # not read when new
        "age,wear,replaced / 0,0,no / 1,2,no / 3,5,no / 0,0,yes / 2,5,no / 3,6,no",  # the clock starts again
        "unit,time,wear / a,0,0 / a,1,2 / a,1,2 / a,2, / a,3,5 / b,0,0 / b,2,5 / b,3,6",
    ],
)
def test_two_paths_however_they_are_laid_out(table, text):
    fit = optim.fit_wear(table(text))
    assert paths(fit) == TWO_PATHS
    assert fit.drift == pytest.approx(11 / 6)


@pytest.mark.parametrize("after", [1, 4.5, 5.5])
def test_a_worn_reading_in_the_row_of_a_replacement_is_the_old_parts(table, after):
    fit = optim.fit_wear(table(f"time,wear,replaced / 0,0, / 1,2, / 3,5,yes / 5,{after}, / 6,6,"))
    assert paths(fit) == [[(0, 0), (1, 2), (3, 5)], [(0, 0), (2, after), (3, 6)]]
    assert "Row 4: the reading in this row of a replacement was taken as the old part's last." in fit.warnings


def test_a_replacement_that_is_not_marked_is_pointed_out(table):
    fit = optim.fit_wear(table("time,wear / 0,0 / 1,1.1 / 2,2 / 3,3.2 / 4,4.1 / 5,0.2 / 6,1 / 7,2.1"))
    assert "Row 7: the wear jumps back" in fit.warnings[0]


def test_each_component_has_its_own_fit_and_one_without_readings_spoils_no_other(table):
    rows = "gear,1,0,0 / gear,1,1,2 / gear,1,2,6 / seal,1,0,0 / seal,1,1,1 / seal,1,2,3 / shaft,1,0,0"
    fits = optim.fit_wear(table(f"component,unit,days,wear / {rows}"), unit="weeks")
    assert {name: fit.drift for name, fit in fits.items()} == pytest.approx({"gear": 21, "seal": 10.5})
    assert "at least two increments" in fits.to_dict()["refused"]["shaft"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "time,wear / 0,0 / 1,2 / 1,3",
            "row [34]: the same unit has another reading at this time.*--column asset=NAME",
        ),
        ("time,wear / 0,0 / ,2", "row 3, column 'time': is empty"),
        ("unit,time,wear / a,4,1 / b,5,2", "at least two increments"),
        ("time,left,right / 0,0,0 / 1,2,3", "--column wear='left'.*give a row for each reading"),
    ],
)
def test_refusals(table, text, message):
    with pytest.raises(optim.InputError, match=message):
        optim.fit_wear(table(text))


def test_a_negative_time_and_a_misspelt_unit_are_pointed_out(table):
    fit = optim.fit_wear(table("unit,time,wear / P1,-999,0 / P1,1,2 / P1,3,5 / P-1,4,7 / \uff301,5,8"))
    assert "Row 2: the time is negative" in str(fit.warnings)
    assert any("Row 5: 'P-1' in the column 'unit' was kept apart from 'P1'" in text for text in fit.warnings)
    assert fit.increments == 3  # the full-width P is a P
