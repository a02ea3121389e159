"""Okabe and Ito's colours, which colour-blind readers can tell apart. Series differ in dashes or markers too."""

from typing import Any

BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
INK, GREY, RULE, WASH, PALE_BLUE = "#1f2933", "#616e7c", "#cbd2d9", "#eceff2", "#dcecf6"

FONT_SIZE = 10.0
LINE_HEIGHT = 13.0

_COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK)
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)), (0, (2.2, 2.2)), (0, (8, 1.5)))
_MARKERS = "osD^vP"
MOST_SERIES = 6

GUIDE: dict[str, Any] = {"color": GREY, "linestyle": (0, (4, 3)), "linewidth": 1.1}
PLAN: dict[str, Any] = {"color": RED, "marker": "o", "markersize": 9}
CURRENT: dict[str, Any] = {"color": INK, "marker": "s", "markersize": 7.5}


def series(number: int) -> dict[str, Any]:
    return {"color": _COLOURS[number % len(_COLOURS)], "linestyle": _DASHES[number % len(_DASHES)]}


def marker(number: int) -> str:
    return _MARKERS[number % len(_MARKERS)]
