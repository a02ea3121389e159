"""How a refusal reaches standard error: as a line or, with `--json`, as one JSON document."""

import contextlib
import io
import json
import sys
from collections.abc import Iterator

from formulations.core.errors import InputError
from optim.cli.terminal import CONTROLS, printable


@contextlib.contextmanager
def reporting_errors(as_json: bool, endless: bool) -> Iterator[list[InputError]]:
    """Gives a list for the error that ends the command. An `endless` one cannot keep its notices until then."""
    errors: list[InputError] = []
    stream = sys.stderr
    held = io.StringIO()
    holding = as_json and not endless and stream is not None and not stream.isatty()
    try:
        with contextlib.redirect_stderr(held) if holding else contextlib.nullcontext():
            yield errors
    finally:
        text = held.getvalue()
        if errors:
            text = _document(errors[0], text.splitlines()) if as_json else printable(f"Error: {errors[0]}")
        with contextlib.suppress(OSError):
            print(text, end="\n" if errors else "", file=stream or io.StringIO(), flush=True)


def _document(error: InputError, notices: list[str]) -> str:
    keys = {"error": str(error), "place": error.place or None, "path": error.path, "cause": error.cause}
    in_utf8 = (getattr(sys.stderr, "encoding", None) or "").lower().replace("-", "") == "utf8"
    text = json.dumps(keys | {"notices": notices}, ensure_ascii=not in_utf8)
    return CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
