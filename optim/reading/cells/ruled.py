"""Lists that are drawn with bars and dashes, as SAP, database consoles and Markdown print them. Nothing is quoted."""

import re
from collections import Counter
from dataclasses import replace

from formulations.core.errors import listed
from optim.reading.cells.limits import require_cells
from optim.reading.cells.sheet import Sheet
from optim.reading.cells.splitting import CELL_END, split_cells

_SAMPLE = 2**16
_RULE = re.compile(r"^[ |+:]*+[-=_]{3}[-=_ |+:]*+$", re.MULTILINE)
_UNDERLINE = re.compile(r"^-+(?: +-+)+ *$", re.MULTILINE)  # a run of dashes under each header
_SAP_FRAME = re.compile(r"^-{9,}\n\|", re.MULTILINE)
_BOX = dict.fromkeys(range(9472, 9600), "+") | str.maketrans("│┃║─━═", "|||---")


def read_ruled(text: str) -> Sheet | None:
    """None if the text is no such list."""
    if re.search("[─━═]{3}", text[:_SAMPLE]):
        text = text.translate(_BOX)
    top = text[:_SAMPLE]
    if "|" in top and _RULE.search(top):
        lines = [line.strip() for line in _RULE.sub("", top).split("\n")[:200] if line.strip()]
        framed = sum(line.startswith("|") and line.count("|") > 1 for line in lines)
        if framed > 1 or 2 * sum("|" in line for line in lines) > len(lines):
            return replace(_with_bars(text), point_may_group=bool(_SAP_FRAME.search(top)))
    underline = _UNDERLINE.search(top[:5000])
    return _aligned(text, underline) if underline and underline.start() else None


def _with_bars(text: str) -> Sheet:
    """What stands outside the frame, such as each page's title, is no row."""
    require_cells(text.count("|"))
    lines = _RULE.sub(lambda rule: "" if "---" in rule[0] or "===" in rule[0] else rule[0], text).split("\n")
    framed = [number for number, line in enumerate(lines) if line.lstrip().startswith("|")]
    outside = []
    if len(framed) > 1:
        outside = [n for n in range(framed[0], len(lines)) if lines[n].strip() and "|" not in lines[n]]
    for number in outside:
        lines[number] = ""
    places = Counter(_bars(line) for line in lines[:500] if "|" in line)
    usual = max(places, key=places.__getitem__, default=())
    for number, line in enumerate(lines):
        if line.count("|") > len(usual) > 1 and set(usual) <= set(_bars(line)):  # a bar within a text
            lines[number] = CELL_END.join(line[a + 1 : b] for a, b in zip((-1, *usual), (*usual, None), strict=True))
        else:
            lines[number] = line.replace("|", CELL_END)
    notes = [f"rows left out because they stand outside the frame of the list: {listed(str(n + 1) for n in outside)}."]
    return replace(_sheet(lines), notes=notes if outside else ())


def _bars(line: str) -> tuple[int, ...]:
    return tuple(bar.start() for bar in re.finditer(r"\|", line))


def _aligned(text: str, underline: re.Match[str]) -> Sheet | None:
    """Each run of dashes marks a column. A line with text across a gap between them is one cell."""
    starts = [run.start() for run in re.finditer("-+", underline[0])]
    header = text[: underline.start() - 1].rpartition("\n")[2]

    def cut(line: str) -> list[str]:
        if any(line[start - 1 : start].strip() for start in starts[1:]):
            return [line]
        return [line[start:end] for start, end in zip(starts, (*starts[1:], None), strict=True)]

    if len(names := cut(header)) < len(starts) or not all(map(str.strip, names)) or re.search("[,;\t]", header):
        return None
    require_cells(text.count("\n") * len(starts))
    return _sheet(["" if line == underline[0] else CELL_END.join(cut(line)) for line in text.split("\n")])


def _sheet(lines: list[str]) -> Sheet:
    return replace(split_cells(bytearray("\n".join(lines), "utf-8"), CELL_END, "\n"), ruled=True)
