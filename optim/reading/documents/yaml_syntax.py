"""YAML, built from the parser's events, so that nesting and aliases are counted before they cost anything.

Only numbers and null are recognised. `true`, `no` and dates stay text until a key's own type says otherwise.
"""

from collections.abc import Iterator
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from formulations.core.errors import InputError, KeyPath, quote
from optim.reading.documents.limits import MAX_DOCUMENT_VALUES, MAX_NESTING
from optim.reading.documents.scalars import number_or_text

_NULLS = {"", "~", "null", "Null", "NULL"}
_PURE_PARSER_CHARACTERS = 200_000


def parse_yaml(text: str, lines: dict[KeyPath, int] | None = None) -> object:
    """The document's value. If `lines` is given, it is filled with the line of every key and row."""
    try:
        try:
            return _Builder(YAML(typ="safe").parse(text), lines).document()
        except YAMLError:
            # The fast parser refuses some YAML 1.2, such as a colon within braces.
            if len(text) > _PURE_PARSER_CHARACTERS:
                raise
            return _Builder(YAML(typ="safe", pure=True).parse(text), lines).document()
    except (YAMLError, AssertionError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        if "'\\t'" in problem:
            problem = "a tab indents this line, where YAML needs spaces"
        raise InputError(f"not valid YAML: {problem}", place=f"line {mark.line + 1}" if mark else "") from None


class _Builder:
    def __init__(self, stream: Iterator[events.Event], lines: dict[KeyPath, int] | None) -> None:
        self._stream = stream
        self._lines = lines
        self._anchors: dict[str, tuple[object, int]] = {}  # each value, and how many values it holds
        self._size = 0

    def document(self) -> object:
        documents = []
        for event in self._stream:
            if isinstance(event, events.NodeEvent) and (value := self._value(event, ())) not in ("", None):
                documents.append(value)
                if len(documents) > 1:
                    raise _error("a second document starts here, and a file holds one", (), event)
        return documents[0] if documents else None

    def _value(self, event: Any, path: KeyPath) -> object:
        size_before = self._size
        self._size += 1
        if len(path) > MAX_NESTING:
            raise _error(f"nesting is deeper than the limit of {MAX_NESTING}", (), event)
        value: object
        if isinstance(event, events.ScalarEvent):
            value = _scalar(event, path)
        elif isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                raise _error(f"the alias *{event.anchor} has no finished anchor above it", path, event)
            value, size = self._anchors[event.anchor]
            self._size += size
        elif isinstance(event, events.SequenceStartEvent):
            value = self._sequence(path)
        else:
            value = self._mapping(path)
        if self._size > MAX_DOCUMENT_VALUES:
            raise _error(f"there are more values than the limit of {MAX_DOCUMENT_VALUES:,}, aliases counted", (), event)
        if event.anchor and not isinstance(event, events.AliasEvent):
            self._anchors[event.anchor] = value, self._size - size_before
        return value

    def _sequence(self, path: KeyPath) -> list[object]:
        items: list[object] = []
        while not isinstance(event := next(self._stream), events.SequenceEndEvent):
            items.append(self._value(event, self._entered(path, len(items), event)))
        return items

    def _mapping(self, path: KeyPath) -> dict[str, object]:
        own: dict[str, object] = {}
        merged: dict[str, object] = {}
        while not isinstance(event := next(self._stream), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise _error("a key must be plain text", path, event)
            if event.value in own:
                raise _error(f"the key {quote(event.value)} is repeated", path, event)
            self._size += 1
            value = self._value(next(self._stream), self._entered(path, event.value, event))
            if event.value != "<<" or event.style:
                own[event.value] = value
                continue
            for source in value if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    raise _error("<< merges only mappings", path, event)
                merged = source | merged
        return merged | own

    def _entered(self, path: KeyPath, key: str | int, event: events.Event) -> KeyPath:
        if self._lines is not None:
            self._lines[*path, key] = event.start_mark.line + 1
        return (*path, key)


def _scalar(event: events.ScalarEvent, path: KeyPath) -> object:
    if event.style or not event.implicit[0]:
        return event.value
    is_name = bool(path) and (path[-1] == "name" or isinstance(path[-1], int))
    if event.value in _NULLS and not (is_name and event.value):
        return None
    return number_or_text(event.value)


def _error(cause: str, path: KeyPath, event: events.Event) -> InputError:
    return InputError(cause, path, f"line {event.start_mark.line + 1}")
