"""Runs a page's examples, and compares what they print with what the page shows. CONTRIBUTING.md has the rules."""

import contextlib
import io
import re
import shlex
from pathlib import Path
from typing import NamedTuple

BLOCK = re.compile(r'^```(\w+)(?: (?:title|(append))="([^"]+)"| (simulated))?\n(.*?)^```', re.MULTILINE | re.DOTALL)
FIGURE = re.compile(r"(~?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)")
OMITTED = "..."


class Printout(NamedTuple):
    shown: str
    printed: str
    simulated: bool

    def agrees(self):
        return _lines_agree(self.shown.strip().splitlines(), self.printed.strip().splitlines(), self.simulated)


def printouts(page, cli):
    """Each `text` block of the page, with what the example before it printed in the current folder."""
    namespace, printed = {"__name__": "__main__"}, None
    for language, append, title, simulated, code in BLOCK.findall(page):
        before, printed = printed, None
        if title:
            with Path(title).open("a" if append else "w", encoding="utf-8") as file:
                file.write(code)
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as stream:
                exec(code, namespace)  # noqa: S102
            printed = stream.getvalue()
        elif language == "sh":
            for line in re.findall(r"^optim (.*)", code.replace("\\\n", ""), re.MULTILINE):
                outcome, refused = cli(*shlex.split(line, comments=True)), line.endswith("# refused")
                assert outcome.status == (2 if refused else 0), (line, outcome.err)
                printed = outcome.err if refused else outcome.out
        elif language == "text":
            assert before is not None, f"no example prints this block:\n{code}"
            yield Printout(code, before, bool(simulated))


def _lines_agree(shown, printed, simulated):
    if shown[:1] == [OMITTED]:
        return any(_lines_agree(shown[1:], printed[skip:], simulated) for skip in range(1, len(printed) + 1))
    if not shown or not printed:
        return shown == printed
    return _line_agrees(shown[0], printed[0], simulated) and _lines_agree(shown[1:], printed[1:], simulated)


def _line_agrees(shown, printed, simulated):
    """Spacing is ignored, since a time sets the width of its column."""
    ours, real = (FIGURE.split(" ".join(line.split())) for line in (shown, printed))
    return ours[::2] == real[::2] and all(
        _figure_agrees(*pair, simulated) for pair in zip(ours[1::2], real[1::2], strict=True)
    )


def _figure_agrees(shown, printed, simulated):
    if shown == printed or shown.startswith("~"):
        return True
    if not simulated or "." not in shown or "e" in shown:
        return False
    ours, real = (float(figure.replace(",", "")) for figure in (shown, printed))
    last_digit = 10.0 ** -len(shown.partition(".")[2])
    return abs(ours - real) <= max(1.001 * last_digit, 1e-4 * real)
