"""A common-cause group of an Open-PSA model, as the independent events that stand for it."""

import math
from collections.abc import Callable
from itertools import combinations
from typing import cast, get_args

from formulations.core.errors import quote, suggest
from formulations.reliability.fault_tree.common_cause import CommonCauseModel, first_level, subset_shares
from formulations.reliability.fault_tree.limits import MAX_EVENTS
from formulations.reliability.fault_tree.tree import Chance
from optim.reading.trees.expressions import Expressions
from optim.reading.trees.names import Definition, Group
from optim.reading.trees.xml_elements import Element

MAX_MEMBERS = 1000
_PARTS = ("members", "distribution", "factors", "factor")


def causes_of(
    group: Group, expressions: Expressions, label: Callable[[Definition], str]
) -> dict[Definition, dict[str, Chance]]:
    """For each member, the events that fail it. Each is named by those that it fails together: `[a]`, `[a b]`."""
    element, members = group.element, group.members
    name, written = element.attribute("name"), element.attribute("model")
    if written not in get_args(CommonCauseModel):
        raise element.error(f"has the unknown model {quote(written)}; {suggest(written, get_args(CommonCauseModel))}")
    if not 2 <= len(set(members)) == len(members) <= MAX_MEMBERS:
        raise element.error(f"{quote(name)} needs from 2 to {MAX_MEMBERS:,} members, each named once")
    model, total = cast(CommonCauseModel, written), _total(group, expressions)
    factors = [expressions.chance(factor, group.scope, name).occurs for factor in _factors(group, model)]
    if model == "alpha-factor" and not any(factors):
        raise element.error(f"{quote(name)} has no factor above 0")
    if model == "phi-factor" and not math.isclose(sum(factors), 1, abs_tol=1e-3):
        raise element.error(f"{quote(name)} has phi factors that add up to {sum(factors):g}, not 1")
    shares = subset_shares(model, len(members), factors)
    if sum(math.comb(len(members), size) for size in shares) > MAX_EVENTS:
        raise element.error(f"{quote(name)} makes more events than the limit of {MAX_EVENTS:,}")
    causes: dict[Definition, dict[str, Chance]] = {member: {} for member in members}
    for size, share in shares.items():
        for subset in combinations(members, size):
            event = f"[{' '.join(map(label, subset))}]"
            for member in subset:
                causes[member][event] = Chance(share * total, 1 - share * total)
    return causes


def _total(group: Group, expressions: Expressions) -> float:
    """Each member's probability, from all causes."""
    element, name = group.element, group.element.attribute("name")
    if strange := [child for child in element.children if child.tag not in _PARTS]:
        raise strange[0].unsupported()
    found = [child for child in element.children if child.tag == "distribution"]
    if len(found) != 1:
        raise element.error(f"{quote(name)} needs one <distribution>")
    total = expressions.chance(found[0].only_child("probability"), group.scope, name).occurs
    for member in group.members:
        if len(member.groups) > 1:
            raise member.groups[1].element.error(f"has the member {quote(member.name)}, which is in another group too")
        for own in member.element.children:
            if not math.isclose(expressions.chance(own, member.scope, member.name).occurs, total):
                raise own.error(f"gives {quote(member.name)} another probability than its group {quote(name)} does")
    return total


def _factors(group: Group, model: CommonCauseModel) -> list[Element]:
    """Their expressions, from the model's first level up."""
    element, size = group.element, len(group.members)
    written = [child for child in element.children if child.tag == "factor"]
    written += [factor for child in element.children if child.tag == "factors" for factor in child.children]
    first = first_level(model, size)
    level, levels = first - 1, []
    for factor in written:
        if factor.tag != "factor":
            raise factor.unsupported()
        # Programs differ on the level of a beta factor, which can mean only one thing.
        level = factor.whole_number("level") if "level" in factor.attributes and model != "beta-factor" else level + 1
        levels.append(level)
    if not levels or sorted(levels) != list(range(first, first + len(levels))) or max(levels) > size:
        wanted = "one factor" if first == size else f"one factor for each level from {first}, to {size} at most"
        raise element.error(f"{quote(element.attribute('name'))} needs {wanted}")
    by_level = dict(zip(levels, written, strict=True))
    return [by_level[level].only_child("value") for level in sorted(levels)]
