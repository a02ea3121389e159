"""A fault tree drawn with the usual gate symbols: from the top down where that fits, and otherwise as an outline."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from formulations.reliability.fault_tree.tree import Chance, Tree
from optim.answers.drawing.lettering import text_width
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, FONT_SIZE, GREY, INK, LINE_HEIGHT, PALE_BLUE, RULE
from optim.answers.wording import counted, number

MOST_NODES, _MOST_INPUTS, _MOST_DEPTH = 36, 12, 6
_NARROWEST_BOX = 70.0
_M, _L, _Q, _Z = Path.MOVETO, Path.LINETO, Path.CURVE3, Path.CLOSEPOLY
_OR = Path([(-1, 1), (-1, -0.4), (0, -1), (1, -0.4), (1, 1), (0, 0.2), (-1, 1), (0, 0)], [_M, *[_Q] * 6, _Z])
_AND = Path([(-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1), (0, 0)], [_M, _L, _Q, _Q, _Q, _Q, _L, _Z])
_SYMBOLS = {
    **dict.fromkeys(("or", "xor", "atleast"), _OR),
    **dict.fromkeys(("and", "priority-and"), _AND),
    "inhibit": Path.unit_regular_polygon(6),
    "not": Path([(-1, -0.9), (1, -0.9), (0, 1), (0, 0)], closed=True),
    "transfer": Path([(-1, 0.9), (1, 0.9), (0, -1), (0, 0)], closed=True),
    "house": Path([(-0.9, 1), (-0.9, -0.2), (0, -1), (0.9, -0.2), (0.9, 1), (0, 0)], closed=True),
    "event": Path.circle(radius=0.85),
}


@dataclass
class _Node:
    name: str
    symbol: str
    note: str
    depth: int
    inputs: "list[_Node]" = field(default_factory=list)

    def walk(self) -> "Iterator[_Node]":
        yield self
        for node in self.inputs:
            yield from node.walk()


def tree_chart(tree: Tree) -> Chart:
    top = _unfolded(tree)
    drawn = {node.name for node in top.walk() if node.inputs or node.symbol in ("event", "house")}
    caption = "Each gate occurs when the inputs below it do, by the rule written beside it. Circles are basic events."
    if len(drawn) < len(tree.gates) + len(tree.events):
        size = f"{counted(len(tree.gates), 'gate')} and {counted(len(tree.events), 'event')}"
        caption += f" Shown: the {len(drawn)} nearest the top, of {size}. A triangle stands for what is not drawn."

    def draw(sheet: Sheet) -> None:
        leaves = [node for node in top.walk() if not node.inputs]
        column = min((sheet.width - 8) / len(leaves), 170)
        words = (word for node in top.walk() for word in node.name.split())
        short = max(text_width(node.name) for node in top.walk()) < 3 * (column - 16)
        if column >= _NARROWEST_BOX and short and max(map(text_width, words)) <= column - 18:
            _top_down(sheet, top, leaves, column)
        else:
            _outline(sheet, top)

    return Chart("The fault tree", caption, draw)


def _unfolded(tree: Tree) -> _Node:
    """The levels nearest the top. A gate that feeds several others is opened once."""
    top = _node(tree, tree.top, 0)
    waiting, opened, room = deque([top]), set(), MOST_NODES - 1
    while waiting:
        node = waiting.popleft()
        if (gate := tree.gates.get(node.name)) is None:
            continue
        shown = len(gate.inputs) if len(gate.inputs) <= min(room, 2 * _MOST_INPUTS) else min(room - 1, _MOST_INPUTS)
        if node.name in opened or node.depth == _MOST_DEPTH or shown < min(2, len(gate.inputs)):
            node.symbol, node.note = "transfer", "repeated" if node.name in opened else "not drawn"
            continue
        opened.add(node.name)
        node.inputs = [_node(tree, name, node.depth + 1) for name in gate.inputs[:shown]]
        waiting.extend(node.inputs)
        if rest := len(gate.inputs) - shown:
            node.inputs.append(_Node(counted(rest, "more input"), "transfer", "not drawn", node.depth + 1))
        room -= len(node.inputs)
    return top


def _node(tree: Tree, name: str, depth: int) -> _Node:
    if (gate := tree.gates.get(name)) is not None:
        rule = f"{gate.least} of {len(gate.inputs)}" if gate.kind == "atleast" else gate.kind.upper()
        return _Node(name, gate.kind, rule, depth)
    if isinstance(event := tree.events[name], bool):
        return _Node(name, "house", str(event).lower(), depth)
    return _Node(name, "event", number(event.occurs, 3) if isinstance(event, Chance) else "", depth)


def _top_down(sheet: Sheet, top: _Node, leaves: list[_Node], column: float) -> None:
    lines = {id(node): sheet.wrap(node.name, column - 12, 6).split("\n") for node in top.walk()}
    box = LINE_HEIGHT * max(map(len, lines.values())) + 10
    level, margin = box + 50, (sheet.width - 8 - column * len(leaves)) / 2
    axes = sheet.canvas(level * (max(node.depth for node in leaves) + 1))
    across = {id(node): margin + (place + 0.5) * column for place, node in enumerate(leaves)}
    links = []
    for node in reversed(list(top.walk())):
        below = [across[id(each)] for each in node.inputs]
        x, y = across.setdefault(id(node), (below[0] + below[-1]) / 2 if below else 0), 1 + node.depth * level
        fill = PALE_BLUE if node.inputs else "white"
        axes.add_artist(Rectangle((x - column / 2 + 3, y), column - 6, box, fc=fill, ec=RULE, lw=1, zorder=2))
        for row, line in enumerate(lines[id(node)]):
            _write(axes, x, y + box / 2 + LINE_HEIGHT * (row + 0.5 - len(lines[id(node)]) / 2), line, "center")
        _symbol(axes, node, x, y + box + 16, 10)
        right, down, align = (15, 17, "left") if below else (0, 36, "center")
        _write(axes, x + right, y + box + down, node.note, align, GREY)
        bar = y + level - 12
        links += [
            [(x, y + box), (x, y + box + 16)],
            *([(x, y + box), (x, bar), (to, bar), (to, y + level)] for to in below),
        ]
    axes.add_collection(LineCollection(links, colors=GREY, linewidths=0.9, zorder=1), autolim=False)


def _outline(sheet: Sheet, top: _Node) -> None:
    nodes, indent = list(top.walk()), 16 if sheet.narrow else 28
    rooms = [sheet.width - 42 - text_width(node.note) - indent * node.depth for node in nodes]
    labels = [sheet.wrap(node.name, room, 6) for node, room in zip(nodes, rooms, strict=True)]
    ends = np.cumsum([LINE_HEIGHT * label.count("\n") + 20 for label in labels])
    axes = sheet.canvas(float(ends[-1]))
    places = {id(node): (8 + indent * node.depth, y + 10) for node, y in zip(nodes, [0, *ends], strict=False)}
    links = []
    for node, label in zip(nodes, labels, strict=True):
        x, y = places[id(node)]
        _symbol(axes, node, x, y, 6.5)
        for row, line in enumerate(label.split("\n")):
            _write(axes, x + 13, y + LINE_HEIGHT * row, line, "left")
        _write(axes, x + 21 + text_width(label), y, node.note, "left", GREY)
        links += [[(x, y), (x, places[id(each)][1]), places[id(each)]] for each in node.inputs]
    axes.add_collection(LineCollection(links, colors=GREY, linewidths=0.9, zorder=1), autolim=False)


def _symbol(axes: Axes, node: _Node, x: float, y: float, radius: float) -> None:
    shape = _SYMBOLS[node.symbol]
    placed = Path(np.asarray(shape.vertices) * radius + (x, y), shape.codes)
    edge = GREY if node.symbol == "transfer" else BLUE
    axes.add_artist(PathPatch(placed, fc=BLUE if node.inputs else "white", ec=edge, lw=1.2, zorder=3, clip_on=False))


def _write(axes: Axes, x: float, y: float, text: str, align: str, colour: str = INK) -> None:
    axes.text(x, y, text, ha=align, va="center", fontsize=FONT_SIZE, color=colour, zorder=4, in_layout=False)
