import datetime
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formulations.core.errors import InputError
from optim.reading.cells.dates import read_date
from optim.reading.cells.numbers import read_number
from optim.reading.tables.frames import as_grid
from optim.reading.vocabulary.headers import header_key


def column(*cells, **settings):
    return as_grid({"x": list(cells), "id": [f"r{row}" for row in range(len(cells))]}, **settings)


@pytest.mark.parametrize(
    "header",
    ["Preventive cost (EUR)", " PREVENTIVE_COST ", "preventiveCost", "Preventive-cost [€]", "Preventive\ncost, EUR"],
)
def test_headers_name_one_key(header):
    assert header_key(header) == "preventive_cost"


def test_headers_keep_their_script_and_their_unit():
    grid = as_grid({"Tuổi thọ (giờ)": [1], "寿命（h）": [2], "(%)": [3]})
    assert grid.keys == ("tuổi_thọ", "寿命", "(%)")
    assert grid.units[:2] == ("giờ", "h")


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,200", "3.5"], [1200, 3.5]),
        (["1,200", "3,5"], [1.2, 3.5]),
        (["1.200", "3,5"], [1200, 3.5]),
        (["1.200", "3.400"], [1.2, 3.4]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["1,200", "1,200,000"], [1200, 1.2e6]),
        (["1.200", "1.200.000"], [1200, 1.2e6]),
        (["1\u00a0234,5", "1\u202f000"], [1234.5, 1000]),
        (["1'234.5", "1’000"], [1234.5, 1000]),
        (["12,34,567", "−5"], [1234567, -5]),
        (["1e-6", "1,5E+03"], [1e-6, 1500]),
        (["$1,200.50", "-$3", "4"], [1200.5, -3, 4]),
        (["30 km", "40km"], [30, 40]),
        (["95%", "0.5"], [0.95, 0.5]),
        (["１２", "n/a", "", "-"], [12, math.nan, math.nan, math.nan]),
        ([1.2, "3,5", "1.200"], [1.2, 3.5, 1200]),
    ],
)
def test_numbers(cells, values):
    np.testing.assert_array_equal(column(*cells).numbers(0), values)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["950", "1,200"], r"row 2, x: '1,200' is ambiguous: 1200 .* 1.2 .*--decimal"),
        (["1.5", "2.5", "3,5"], "row 3, x: must be a number, not '3,5', since the decimal mark here is '.'"),
        (["5", "about 7"], "row 2, x: must be a number, not 'about 7'"),
        (["5k"], "must be a number"),
        (["1_000"], "must be a number"),
        (["D20"], "must be a number"),
        (["1 2"], "must be a number"),
        (["30000 km", "12 months"], "row 2, x: '30000 km' and '12 months' may be in different units"),
        (["30000", "12 months"], "row 2, x: .* may be in different units"),
        (["$5", "€5"], "may be in different units"),
    ],
)
def test_numbers_that_cannot_be_trusted(cells, message):
    with pytest.raises(InputError, match=message):
        column(*cells).numbers(0)


def test_a_setting_or_another_column_settles_the_decimal_mark():
    assert column("1,200", decimal=",").numbers(0) == [1.2]
    assert column("1,200", decimal=".").numbers(0) == [1200]
    assert as_grid({"a": ["1,200"], "b": ["0,5"]}).numbers(0) == [1.2]
    assert as_grid({"a": ["1,200"], "b": ["0.5"]}).numbers(0) == [1200]


@given(st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=5), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_grouped_amount_is_read_back(cents, marks):
    cells = [f"{amount / 100:,.2f}".translate(str.maketrans(",.", marks)) for amount in cents]
    assert column(*cells).numbers(0).tolist() == [amount / 100 for amount in cents]


def test_one_bad_cell_in_a_long_column_is_named_or_leniently_skipped():
    grid = column(*["1.5"] * 9000, "ERR", "2")
    with pytest.raises(InputError, match="row 9001, x"):
        grid.numbers(0)
    assert np.flatnonzero(np.isnan(grid.numbers(0, lenient=True))).tolist() == [9000]


@given(
    st.datetimes(datetime.datetime(1970, 1, 1), datetime.datetime(2068, 1, 1)),
    st.sampled_from(
        ["%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%y %I:%M:%S %p", "%d.%m.%Y, %H:%M:%S", "%b %d, %Y %H:%M:%S"]
    ),
)
def test_any_written_time_is_read_back(time, form):
    times = [time.replace(microsecond=0), datetime.datetime(2024, 1, 31)]
    assert column(*(each.strftime(form) for each in times)).dates(0).tolist() == times


@pytest.mark.parametrize(
    "cell",
    [
        *("2024/4/3", "03.04.2024", "3 Apr 2024", "3-Apr-24", "Wednesday, April 3rd, 2024", "3 avril 2024", "20240403"),
        *(
            "2024年4月3日",
            "45385",
            45385.0,
            datetime.date(2024, 4, 3),
            "2024-04-03T02:00+02:00",
            "2024-04-02 19:00 -0500",
        ),
    ],
)
def test_dates(cell):
    assert column(cell).dates(0).tolist() == [read_date(cell)] == [datetime.datetime(2024, 4, 3)]


def test_the_order_of_dates_is_shown_or_set_but_never_guessed():
    with pytest.raises(InputError, match=r"row 2, x: '03/04/2024' is ambiguous.*--dates dmy or --dates mdy"):
        column("01/01/2024", "03/04/2024").dates(0)
    assert read_date("03/04/2024") is None
    assert column("03/04/2024", order="mdy").dates(0) == np.datetime64("2024-03-04")
    assert as_grid({"a": ["03/04/2024"], "b": ["25/04/2024"]}).dates(0) == np.datetime64("2024-04-03")
    with pytest.raises(InputError, match="row 2, x: must be a date in the order dmy"):
        column("25/04/2024", "04/26/2024").dates(0)


@pytest.mark.parametrize("cell", ["2024-02-30", "2024", "today", "2024-01-01 25:00", "12"])
def test_what_is_no_date(cell):
    with pytest.raises(InputError, match="must be a date such as"):
        column(cell).dates(0)


def test_single_cells():
    assert [read_number(cell) for cell in ("1,5", " 1.200", "1,200", "x", "", 3)] == [1.5, 1.2, None, None, None, 3]
    assert read_number("1,200", ",") == 1.2


def test_labels_flags_and_content():
    labels, index = column("é", 7.0, "e\u0301", "007").labels(0)
    assert (labels, index.tolist()) == (["é", "7", "007"], [0, 1, 0, 2])
    assert column("Yes", "", 0, True).flags(0).tolist() == [True, False, False, True]
    with pytest.raises(InputError, match="row 2, x: must be yes or no, not 'maybe'"):
        column("no", "maybe").flags(0)
    assert [column(cell).content(0) for cell in ("1,5", "1/2/2024", "pump", "NA")] == [
        "number",
        "date",
        "text",
        "empty",
    ]


def test_serial_numbers_are_dates_only_under_a_header_that_says_so():
    grid = as_grid({"Failure date": [45385], "km": [45385], "km to date": [45385]})
    assert [grid.content(column) for column in range(3)] == ["date", "number", "number"]
