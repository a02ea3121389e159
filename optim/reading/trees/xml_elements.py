"""XML files as elements that know their places. Entities are refused."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from formulations.core.errors import InputError, quote, shorten
from optim.reading.documents.limits import MAX_DOCUMENT_BYTES
from optim.reading.text.decoding import read_bytes

MAX_XML_ELEMENTS = 500_000  # in all the files of a model
MAX_XML_FILES = 1000
MAX_XML_BYTES = 4 * MAX_DOCUMENT_BYTES
MAX_XML_NESTING = 200


class Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    children: list["Element"]
    file: Path
    line: int

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    def error(self, cause: str) -> InputError:
        return InputError(f"<{shorten(self.tag)}> {cause}", place=self.place)

    def unsupported(self) -> InputError:
        return self.error("is not supported here, and leaving it out could change the answer")

    def attribute(self, key: str) -> str:
        if not (value := self.attributes.get(key, "").strip()):
            raise self.error(f"has no `{key}`")
        return value

    def whole_number(self, key: str) -> int:
        if not (text := self.attribute(key)).isdecimal() or len(text) > 9:
            raise self.error(f"needs a whole number for `{key}`, not {quote(text)}")
        return int(text)

    def only_child(self, what: str) -> "Element":
        if len(self.children) != 1:
            tags = ", ".join(f"<{shorten(child.tag)}>" for child in self.children[:5]) or "none"
            name = f"{quote(self.attributes['name'])} " if "name" in self.attributes else ""
            raise self.error(f"{name}needs one {what}, but has {tags}")
        return self.children[0]

    def require_empty(self) -> None:
        if self.children:
            raise self.children[0].unsupported()

    def descendants(self) -> list["Element"]:
        found = list(self.children)
        for element in found:
            found += element.children
        return found

    def says_the_same(self, other: "Element") -> bool:
        ours, theirs = ([(e.tag, e.attributes, len(e.children)) for e in (x, *x.descendants())] for x in (self, other))
        return ours == theirs


class XmlReader:
    """Reads the files of one model, which share the limits. Text and the tags that are `passed_over` are left out."""

    def __init__(self, passed_over: Collection[str]) -> None:
        self._passed_over = passed_over
        self._elements = self._files = self._bytes = 0

    def root_of(self, file: Path) -> Element:
        content = read_bytes(file, MAX_DOCUMENT_BYTES)
        self._files, self._bytes = self._files + 1, self._bytes + len(content)
        if self._files > MAX_XML_FILES or self._bytes > MAX_XML_BYTES:
            limit = f"{MAX_XML_FILES:,} files and {MAX_XML_BYTES // 2**20} MB"
            raise InputError(f"takes the model past the limit of {limit}", place=str(file))
        self._open = [Element("", {}, [], file, 0)]
        self._parser = DefusedXMLParser(target=self)
        try:
            self._parser.feed(content)
            return self._parser.close()
        except DefusedXmlException:
            cause = "declares an XML entity, and entities are not expanded; write its text in place"
            raise InputError(cause, place=str(file)) from None
        except InputError:
            raise
        except (ParseError, ValueError, LookupError) as error:  # the last two are for an encoding that expat lacks
            raise InputError(f"not valid XML: {error}", place=str(file)) from None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Called by the parser, as are `end` and `close`."""
        parent = self._open[-1]
        element = Element(tag.rpartition("}")[2], attributes, [], parent.file, self._parser.parser.CurrentLineNumber)
        self._elements += 1
        if self._elements > MAX_XML_ELEMENTS:
            raise InputError(f"there are more elements than the limit of {MAX_XML_ELEMENTS:,}", place=str(parent.file))
        if len(self._open) > MAX_XML_NESTING:
            raise element.error(f"is nested deeper than the limit of {MAX_XML_NESTING}")
        if element.tag not in self._passed_over or len(self._open) == 1:
            parent.children.append(element)
        self._open.append(element)

    def end(self, tag: str) -> None:
        self._open.pop()

    def close(self) -> Element:
        return self._open[0].children[0]
