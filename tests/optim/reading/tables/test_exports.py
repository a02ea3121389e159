"""Lists as SAP and databases print them, and web pages under the name of a workbook."""

import pytest

import optim
from tests.optim.reading.tables.saving import HEADER, PARTS, html_rows, parts_of, read

SAP = """12.03.2024        Dynamic List Display        1
-----------------------------------
|  |Name      |     Cost|     Life|
|---------------------------------|
|  |seal      | 1.200,00|    4.000|
|  |pump      | 2.500,00|    8.000|
-----------------------------------
\f12.03.2024        Dynamic List Display        2
-----------------------------------
|  |Name      |     Cost|     Life|
|---------------------------------|
|  |shaft     | 9.000,00|   16.000|
|---------------------------------|
|* |          |12.700,00|         |
-----------------------------------
"""


def lines(form):
    return "".join(form.format(*part) + "\n" for part in PARTS)


def table(*rows):
    return f"<table>{html_rows(rows)}</table>"


def with_cost(cell):
    return table(HEADER, ["seal", cell, 4000], *PARTS[1:])


EXPORTS = {
    "SAP": SAP,
    "boxes": "┌────┬────┬────┐\n│Name│Cost│Life│\n├────┼────┼────┤\n" + lines("│{}│{}│{}│") + "└────┴────┴────┘\n",
    "psql": " Name | Cost | Life\n------+------+-----\n" + lines(" {} | {} | {}") + "(3 rows)\n",
    "SQL*Plus": "NAME      COST   LIFE\n------- ------ ------\n" + lines("{:7} {:6} {:6}") + "\n3 rows selected.\n",
    "Markdown": "| Name | Cost | Life |\n|---|---:|---:|\n" + lines("| {} | {} | {} |"),
    "a page after a title": "Parts<br>" + table(HEADER, *PARTS),
    "a header in a table of its own": table(HEADER) + table(*PARTS),
    "a table for each page": table(HEADER, *PARTS[:2]) + "<p>Page 2 of 2</p>" + table(HEADER, PARTS[2]),
    "tags left open": "<TABLE><TR><TH>Name<TH>Cost<TH>Life" + lines("<TR><TD>{}<TD>{}&nbsp;<TD>{}"),
    "a hidden key to sort by": with_cost('<span style="display: none">001200</span>1200'),
    "kept as text": with_cost('="1200"'),
    "an exact value": with_cost("X").replace("<td>X", '<td x:num="1200">1.2K'),
}


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "parts.xls").write_bytes(text.encode(encoding))
        return tmp_path / "parts.xls"

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("text", EXPORTS.values(), ids=EXPORTS)
def test_an_export_gives_its_parts(saved, text, encoding):
    assert parts_of(read(saved(text, encoding))) == PARTS


def test_a_bar_within_a_name_does_not_shift_the_row(saved):
    assert parts_of(read(saved(SAP.replace("seal    ", "seal A|B"))))[0] == ["seal A|B", 1200, 4000]


def test_a_point_in_a_list_from_sap_may_group_thousands(saved):
    with pytest.raises(optim.InputError, match="ambiguous"):
        parts_of(read(saved(SAP.replace(",00", "   "))))


def test_tables_with_captions_of_their_own_are_not_joined(saved):
    grid = read(saved(table(HEADER, *PARTS) + "<h2>Pump 2</h2>" + table(HEADER, ["valve", 1, 2])))
    assert parts_of(grid) == PARTS
    assert "and not table 2" in grid.warnings[0]


@pytest.mark.parametrize("text", [with_cost("1200<sup>1</sup>"), "Name,Cost,Life\nseal,1200¹,4000\n"])
def test_a_footnote_is_not_one_more_digit(saved, text):
    with pytest.raises(optim.InputError, match="must be a number, not '1200¹'"):
        optim.load({"kind": "repair-cycle", "parts": saved(text)})


def test_a_text_file_may_hold_a_page_in_a_cell(saved):
    text = "Name,Cost,Life,Text\n" + lines("{},{},{},<table><tr><td>x</td></tr></table>")
    assert parts_of(read(saved(text))) == PARTS
