"""An XML file as elements that know their lines. Entities are refused, and nothing outside the file is read."""

from collections.abc import Collection
from typing import NamedTuple

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from formulations.core.errors import InputError, shorten

MAX_XML_ELEMENTS = 500_000
MAX_XML_NESTING = 200


class Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    children: list["Element"]
    line: int

    def error(self, cause: str) -> InputError:
        return InputError(f"<{shorten(self.tag)}> {cause}", place=f"line {self.line}")

    def attribute(self, key: str) -> str:
        if not (value := self.attributes.get(key, "").strip()):
            raise self.error(f"has no `{key}`")
        return value


class _Builder:
    def __init__(self, passed_over: Collection[str]) -> None:
        self.parser = DefusedXMLParser(target=self)
        self._passed_over = passed_over
        self._open = [Element("", {}, [], 0)]
        self._count = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition("}")[2], attributes, [], self.parser.parser.CurrentLineNumber)
        self._count += 1
        if self._count > MAX_XML_ELEMENTS:
            raise InputError(f"there are more elements than the limit of {MAX_XML_ELEMENTS:,}")
        if len(self._open) > MAX_XML_NESTING:
            raise element.error(f"is nested deeper than the limit of {MAX_XML_NESTING}")
        if element.tag not in self._passed_over or self._count == 1:
            self._open[-1].children.append(element)
        self._open.append(element)

    def end(self, tag: str) -> None:
        self._open.pop()

    def close(self) -> Element:
        return self._open[0].children[0]


def parse_xml(content: bytes, passed_over: Collection[str]) -> Element:
    """The root element, without text and without the elements whose tags are `passed_over`."""
    parser = _Builder(passed_over).parser
    try:
        parser.feed(content)
        return parser.close()
    except DefusedXmlException:
        raise InputError("declares an XML entity, and entities are not expanded; write its text in place") from None
    except InputError:
        raise
    except (ParseError, ValueError, LookupError) as error:  # the last two are for an encoding that expat lacks
        raise InputError(f"not valid XML: {error}") from None
