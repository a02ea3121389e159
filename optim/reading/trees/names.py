"""Open-PSA's names: public and private, short and by path."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from formulations.core.errors import listed, quote
from optim.reading.trees.xml_elements import Element


class Scope(NamedTuple):
    """The path of the containers around an element, ending in a dot, and whether names there are private."""

    prefix: str = ""
    private: bool = False

    def hides(self, element: Element) -> bool:
        role = element.attributes.get("role", "").strip()
        if role not in ("", "public", "private"):
            raise element.error(f"has the role {quote(role)}, which is neither public nor private")
        return role == "private" if role else self.private

    def inside(self, container: Element) -> "Scope":
        name = container.attributes.get("name", "").strip() if container.tag != "model-data" else ""
        return Scope(f"{self.prefix}{name}." if name else self.prefix, self.hides(container))


class Group(NamedTuple):
    """A common-cause group."""

    element: Element
    scope: Scope
    members: list["Definition"]


@dataclass(eq=False)
class Definition:
    """`sort` is gate, basic-event, house-event or parameter. `rival` is another definition under the same name."""

    sort: str
    name: str
    element: Element
    scope: Scope
    private: bool
    rival: Element | None = None
    groups: list[Group] = field(default_factory=list)

    @property
    def path(self) -> str:
        return self.scope.prefix + self.name

    def require_single(self) -> None:
        if self.rival is not None:
            first = self.element
            where = f"on line {first.line}" if first.file == self.rival.file else f"in {first.place}"
            raise self.rival.error(f"{quote(self.name)} is defined twice, first {where}")


class Names:
    """One name space: that of events, or that of parameters. `borrowed` has the private names used from outside."""

    def __init__(self) -> None:
        self.borrowed: dict[str, None] = {}
        self._public: dict[str, Definition] = {}
        self._by_path: dict[str, Definition] = {}
        self._by_name: defaultdict[str, list[Definition]] = defaultdict(list)

    def __iter__(self) -> Iterator[Definition]:
        return (definition for same in self._by_name.values() for definition in same)

    def define(self, sort: str, element: Element, scope: Scope) -> Definition:
        new = Definition(sort, element.attribute("name"), element, scope, scope.hides(element))
        known = self._by_path.get(new.path) or (None if new.private else self._public.get(new.name))
        if known is None:
            self._by_name[new.name].append(new)
            if not new.private:
                self._public[new.name] = new
        elif not _repeats(new, known):
            known.rival = known.rival or element
        return self._by_path.setdefault(new.path, known or new)

    def label(self, definition: Definition) -> str:
        """What users see: the short name, unless that is another's too."""
        shared = definition.private and len(self._by_name[definition.name]) > 1
        return definition.path if shared else definition.name

    def visible(self, name: str, scope: Scope) -> list[Definition]:
        """What a name can mean, nearest first: the container's own, a public one, a path, or an outer container's."""
        found = [self._by_path.get(scope.prefix + name), self._public.get(name), self._by_path.get(name)]
        outer = scope.prefix
        while outer := outer[: outer.rfind(".", 0, -1) + 1]:
            found.append(self._by_path.get(outer + name))
        return [definition for definition in found if definition]

    def named(self, name: str) -> list[Definition]:
        return self._by_name.get(name, [])

    def find(self, reference: Element, scope: Scope, sort: str) -> Definition | None:
        """The nearest of this sort, or else of any. Failing those, another container's private name, if just one."""
        name = reference.attribute("name")
        if visible := self.visible(name, scope):
            return next((definition for definition in visible if definition.sort == sort), visible[0])
        if len(hidden := self.named(name)) > 1:
            paths = listed(definition.path for definition in hidden)
            raise reference.error(f"{quote(name)} is a private name of several containers; write one of {paths}")
        self.borrowed |= dict.fromkeys(definition.path for definition in hidden)
        return hidden[0] if hidden else None


def _repeats(new: Definition, known: Definition) -> bool:
    """Files of one model often each carry a copy of what they share."""
    refers = any("name" in element.attributes for element in new.element.descendants())
    return new.element.says_the_same(known.element) and (new.scope == known.scope or not refers)
