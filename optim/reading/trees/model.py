"""The files of an Open-PSA model, gathered into its definitions. Nothing is worked out until a tree needs it."""

from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path

from formulations.core.errors import quote
from optim.reading.trees.names import Definition, Group, Names, Scope
from optim.reading.trees.xml_elements import MAX_XML_NESTING, Element, XmlReader

REFERENCES = ("gate", "basic-event", "house-event", "event")

_ROOTS = ("opsa-mef", "open-psa")
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_EVENTS = ("define-gate", "define-basic-event", "define-house-event")
_WHOLE_FILE = ("", *(f"xpointer(/{root}/*)" for root in _ROOTS))
_BESIDE_TREES = {
    "define-event-tree": "event tree",
    "define-initiating-event": "initiating event",
    "define-initiating-event-group": "initiating-event group",
    "define-consequence": "consequence",
    "define-consequence-group": "consequence group",
    "define-rule": "rule",
    "define-substitution": "substitution",
    "define-alignment": "alignment",
    "define-extern-library": "external library",
    "define-extern-function": "external function",
}


class PsaModel:
    def __init__(self, files: Sequence[Path]) -> None:
        self.events, self.parameters = Names(), Names()
        self._beside: list[tuple[Element, Scope]] = []
        self._groups: list[Group] = []
        self._reader = XmlReader(passed_over=("label", "attributes"))
        for resolved, file in {file.resolve(): file for file in files}.items():
            root = self._reader.root_of(file)
            if root.tag not in _ROOTS:
                raise root.error("is not <opsa-mef>, which an Open-PSA file starts with")
            self._collect(root.children, Scope(), (resolved,), 0)
        for group in self._groups:
            self._enrol_members(group)

    def passed_over(self, used: Collection[Definition]) -> Counter[str]:
        """What stands beside the trees, counted by its sort. Refuses whatever would rewrite something that is used."""
        for element, scope in self._beside:
            if element.tag in ("define-substitution", "define-alignment"):
                self._require_apart(element, scope, used)
        return Counter(_BESIDE_TREES[element.tag] for element, _ in self._beside)

    def _collect(self, elements: list[Element], scope: Scope, open_files: tuple[Path, ...], depth: int) -> None:
        for element in elements:
            if depth > MAX_XML_NESTING:
                raise element.error(f"is nested deeper than the limit of {MAX_XML_NESTING}")
            if element.tag in _EVENTS:
                self.events.define(element.tag.removeprefix("define-"), element, scope)
            elif element.tag == "define-parameter":
                self.parameters.define("parameter", element, scope)
            elif element.tag in _CONTAINERS:
                self._collect(element.children, scope.inside(element), open_files, depth + 1)
            elif element.tag == "define-CCF-group":
                self._groups.append(Group(element, scope._replace(private=scope.hides(element)), []))
            elif element.tag == "include":
                root = self._reader.root_of(_included(element, open_files))
                inner = root.children if root.tag in _ROOTS else [root]
                self._collect(inner, scope, (*open_files, root.file.resolve()), depth + 1)
            elif element.tag in _BESIDE_TREES:
                self._beside.append((element, scope))
            else:
                raise element.unsupported()

    def _enrol_members(self, group: Group) -> None:
        """A group defines its members, though some programs declare them elsewhere as well."""
        lists = [child for child in group.element.children if child.tag == "members"]
        if not lists:
            raise group.element.error("has no <members>")
        for reference in (reference for members in lists for reference in members.children):
            if reference.tag not in ("basic-event", "event"):
                raise reference.unsupported()
            name = reference.attribute("name")
            known = self.events.visible(name, group.scope)
            if group.scope.private:  # its members are its own, whatever else has their names
                known = [other for other in known if other.path in (name, group.scope.prefix + name)]
            bare = reference._replace(tag="define-basic-event", children=[])
            member = known[0] if known else self.events.define("basic-event", bare, group.scope)
            if member.sort != "basic-event":
                raise reference.error(f"{quote(name)} is a {member.sort.replace('-', ' ')}, so cannot be a member")
            group.members.append(member)
            if not any(other.element.says_the_same(group.element) for other in member.groups):
                member.groups.append(group)

    def _require_apart(self, element: Element, scope: Scope, used: Collection[Definition]) -> None:
        for inner in element.descendants():
            if inner.tag == "rule":
                raise element.error("applies a rule, which is not supported and could change the answer")
            if (sort := inner.tag.removeprefix("set-")) in (*REFERENCES, "parameter"):
                names, name = self.parameters if sort == "parameter" else self.events, inner.attribute("name")
                meant = names.visible(name, scope) or names.named(name)
                if any(definition in used or definition.sort == "gate" for definition in meant):
                    raise element.error(f"is not supported, and could change the answer, as it bears on {quote(name)}")


def _included(directive: Element, open_files: tuple[Path, ...]) -> Path:
    """The file that Open-PSA's <include> or an XInclude names. Only files are read, never addresses."""
    if directive.attributes.get("xpointer", "").strip() not in _WHOLE_FILE:
        raise directive.error("picks a part of a file, which is not supported")
    name = directive.attribute("href" if "href" in directive.attributes else "file")
    file = directive.file.parent / name
    try:
        found = not name.startswith(("//", "\\\\")) and file.is_file()
    except OSError:
        found = False
    if not found:
        raise directive.error(f"names {quote(name)}, which is not a file here")
    if file.resolve() in open_files:
        raise directive.error(f"names {quote(name)}, so that this file includes itself")
    return file
