"""A figure as SVG for the inside of a page, with real text, so that the browser finds a font for any script."""

import io
import math
import re
from typing import Any

from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

from optim.answers.drawing.lettering import text_width

_ANCHORS = {"left": ("start", 0.0), "center": ("middle", 0.5), "right": ("end", 1.0)}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_TAG = re.compile(r"<[^>]*>")
_LONG_DECIMAL = re.compile(r"(\.\d\d)\d+(?![\de])")
_REFERENCE = re.compile(r'(?:href="|url\()#([\w-]+)')


class _TextRenderer(RendererSVG):
    """Does what `svg.fonttype: none` would, a setting that cannot be changed for one thread alone."""

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        return text_width(s, size), 0.98 * size, 0.22 * size

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Text | None = None,
    ) -> None:
        # Anchored where it is aligned, so that it stays aligned in a font of another width.
        anchor, share = _ANCHORS[mtext.get_horizontalalignment() if mtext else "left"]
        size, turn = prop.get_size_in_points(), math.radians(angle)
        along = share * text_width(s, size)
        x, y = round(x + along * math.cos(turn), 2), round(y - along * math.sin(turn), 2)
        keys = {"x": str(x), "y": str(y), "font-size": f"{size:g}", "text-anchor": anchor, "fill": to_hex(gc.get_rgb())}
        if angle:
            keys["transform"] = f"rotate({-angle:g} {x} {y})"
        self.writer.element("text", s, attrib=keys)


class _Canvas(FigureCanvasBase):
    renderer: _TextRenderer

    def get_renderer(self) -> _TextRenderer:
        return self.renderer


def inline_svg(figure: Figure, prefix: str) -> str:
    """The figure must have 72 dots an inch. Its ids start with `prefix`, and are the same in every run."""
    width, height = figure.get_size_inches() * 72
    canvas, written = _Canvas(figure), io.StringIO()
    canvas.renderer = _TextRenderer(width, height, written, metadata=_NO_METADATA)
    figure.draw(canvas.renderer)
    canvas.renderer.finalize()
    body = written.getvalue().partition("</defs>")[2]  # what comes before is the header and a style for "*"
    tags = "".join(_TAG.findall(body))
    ids = {old: f"{prefix}-{number}" for number, old in enumerate(dict.fromkeys(_REFERENCE.findall(tags)))}

    def tidy(match: re.Match[str]) -> str:
        tag = re.sub(r' id="([^"]*)"', lambda old: f' id="{ids[old[1]]}"' if old[1] in ids else "", match[0])
        tag = _REFERENCE.sub(lambda old: old[0].removesuffix(old[1]) + ids[old[1]], tag)
        return " ".join(_LONG_DECIMAL.sub(r"\1", tag).split())

    return f'<svg viewBox="0 0 {width:.6g} {height:.6g}">' + re.sub(r">\s*\n\s*<", "><", _TAG.sub(tidy, body)).strip()
