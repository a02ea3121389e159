import csv
import io

import pytest

from optim.writing.csv_writing import csv_text, text_cell


@pytest.mark.parametrize("text", ["=1+1", "+1", "-x", "@a", " =1", "\t1", "\r1", "\n=1", "＝1"])
def test_a_formula_stays_text(text):
    assert text_cell(text) == f"'{text}"


def test_numbers_commas_and_line_breaks_survive():
    text = csv_text(["=name", "b", "c"], [['a, "b"\nc', -0.1 - 0.2, None]])
    assert list(csv.reader(io.StringIO(text))) == [["'=name", "b", "c"], ['a, "b"\nc', "-0.30000000000000004", ""]]


def test_only_text_beyond_ascii_gets_a_byte_order_mark():
    assert (csv_text(["a"], []), csv_text(["ơ"], [])) == ("a\r\n", "\ufeffơ\r\n")
