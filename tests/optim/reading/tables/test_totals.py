import pytest

from optim.reading.tables.frames import as_grid

PARTS = [("pump", 10, 500), ("seal", 25, 700), ("shaft", 40, 900)]


def grid_of(rows, headers=("name", "cost", "life")):
    return as_grid([dict(zip(headers, row, strict=True)) for row in rows])


@pytest.mark.parametrize(
    "total",
    [
        ("Total", 75, 2100),
        ("TOTAL:", 75, None),
        ("Grand total", 99, 1),
        ("Tổng cộng", 75, None),
        ("合计", 75, 2100),
        ("Total cost of parts", 75, 900),
        ("All parts", 75, 2100),
        (None, 75, None),
        (None, 75, 2100),
        (None, "Total", 2100),
    ],
)
def test_a_totals_row_is_left_out_with_a_warning(total):
    grid = grid_of([*PARTS, total])
    assert grid.texts(0).tolist() == ["pump", "seal", "shaft"]
    assert grid.warnings == ("rows left out as totals: 4.",)


def test_subtotals_and_a_total_above_the_rows():
    rows = [*PARTS[:2], ("Subtotal", 35, 1200), *PARTS[1:], ("Subtotal", 65, 1600), ("Total", 100, 2800)]
    assert grid_of(rows).row_numbers.tolist() == [1, 2, 4, 5]
    assert grid_of([("Total", 75, 2100), *PARTS]).row_numbers.tolist() == [2, 3, 4]


@pytest.mark.parametrize("name", ["Total-loss oiler", "Sump", "All-weather seal", "Totaliser"])
def test_parts_named_like_totals_are_parts(name):
    grid = grid_of([*PARTS, (name, 12, 300)])
    assert (len(grid), grid.warnings) == (4, ())


def test_doubtful_rows_are_kept_with_a_warning():
    grid = grid_of([PARTS[0], ("Total", 7, 300), *PARTS[1:]])
    assert grid.warnings == ("row 2 says 'Total', but sums nothing up, so it was kept.",)
    grid = grid_of([*PARTS, ("engine", 75, 2100)])
    assert len(grid) == 4
    assert "row 4 is the sum of the rows above it" in grid.warnings[0]


@pytest.mark.parametrize(
    "rows",
    [
        [(1, 2), (2, 3), (3, None)],
        [(10, "failed"), (20, "failed"), (30, None)],
        [(10, "total"), (25, "partial"), (17, "total"), (50, "partial"), (70, "total")],
    ],
)
def test_records_that_only_happen_to_look_like_totals(rows):
    grid = grid_of(rows, ("a", "b"))
    assert (len(grid), grid.warnings) == (len(rows), ())


def test_a_long_table_of_numbers_with_a_bare_total():
    rows = [(row, 2 * row) for row in range(1, 501)]
    assert len(grid_of([*rows, (125_250, 250_500)], ("a", "b"))) == 500
