"""Whole columns are split and parsed with NumPy. Each test holds that against the plain way, a cell at a time."""

import csv
import io
import math
import random
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optim.reading.cells.dates import WrittenDates, read_date
from optim.reading.cells.delimited import read_delimited
from optim.reading.cells.number_columns import parse_numbers
from optim.reading.cells.numbers import number_and_unit
from optim.reading.cells.texts import Texts, shape_of

CELL = st.text('ab1é轴 \t\u3000,;"\n', max_size=5)


def like(shapes, each=40):
    """Cells of these shapes, where # stands for a random digit."""
    draw = random.Random(0)
    cells = ["".join(draw.choice("0011234589") if c == "#" else c for c in shape) for shape in shapes * each]
    draw.shuffle(cells)
    return cells


@given(st.lists(st.lists(CELL, min_size=1, max_size=4), min_size=1, max_size=6), st.sampled_from([0, 1]), st.booleans())
def test_cells_are_split_as_the_csv_module_wrote_them(rows, quoting, stray_quote):
    file = io.StringIO()
    csv.writer(file, delimiter=";", lineterminator="\n", quoting=quoting).writerows(rows)
    text = file.getvalue() + '3" pipe;x\n' * stray_quote
    rows = rows + [['3" pipe', "x"]] * stray_quote
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("optim.reading.cells.splitting._BLOCK", 8)
        columns = read_delimited("sep=;\n" + text)[0].columns
    found = list(zip(*(column.tolist() for column in columns), strict=True))[1:]
    assert found == [(*map(str.strip, row), *[""] * (len(columns) - len(row))) for row in rows]


def test_distinct_texts_and_shapes_come_in_order_of_first_appearance():
    cells = like(["P-#####", "#.##", "", "ổ bi #", "x" * 130 + "#", "#" * 8, "#" * 120], each=2000)
    for found, expected in ((Texts.of(cells).distinct, cells), (Texts.of(cells).shapes, list(map(shape_of, cells)))):
        assert found.texts == list(dict.fromkeys(expected))
        assert [found.texts[place] for place in found.places] == expected


@pytest.mark.parametrize("mark", ".,")
def test_a_column_gives_exactly_the_numbers_of_its_cells(mark):
    shapes = (
        "#|-#|#.###|#,###|#.###,##|#,###.##|.##|#.|## ###|#'###.#|-$#.#|#,# km|#.#%|#e#|#.##E-##|#e###|１#|#²|P#|inf"
    )
    cells = like([*shapes.split("|"), "#." + "#" * 17, "#" * 20, "# m3", "#\u202f###,#", "Fr. #.#", "−#,#"])
    read = partial(number_and_unit, decimal=mark)
    values, unreadable, units = parse_numbers(Texts.of(cells), mark, read)
    singly = [read(cell) or (math.nan, "") for cell in cells]
    assert list(map(repr, values.tolist())) == [repr(number) for number, _ in singly]
    assert unreadable.tolist() == [row for row, cell in enumerate(cells) if not read(cell)]
    assert {row: unit for unit, rows in units.items() for row in rows} == {
        row: unit for row, (_, unit) in enumerate(singly) if unit
    }


@pytest.mark.parametrize("order", ["dmy", "mdy", "ymd"])
def test_a_column_gives_exactly_the_dates_of_its_cells(order):
    shapes = "20##-##-##|##/##/##|#.#.20## #:##|#-Feb-## ##.##.## PM|20##0###|#####|4####.##|20##年#月#日|２０##/#/#|x#"
    cells = like([*shapes.split("|"), "20##-0#-1#T1#:##:##.#######+0#:30"])
    dates = WrittenDates.of(Texts.of(cells))
    found = dates.moments(dates.days[order], utc=True)
    assert found.tolist() == [read_date(cell, order) for cell in cells]
    assert 100 < np.isnat(found).sum() < len(cells) - 100
