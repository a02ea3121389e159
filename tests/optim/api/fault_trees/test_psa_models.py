"""Whole Open-PSA models: files, names, common causes, and what stands beside the trees."""

import itertools
import math

import pytest

import optim
from tests.optim.api.fault_trees.test_open_psa import event, number

DATA = f"<model-data>{event('a', number(0.02))}{event('b', number(0.05))}</model-data>"
A, B = '<basic-event name="a"/>', '<basic-event name="b"/>'


def gate(name, formula, role="public"):
    return f'<define-gate name="{name}" role="{role}">{formula}</define-gate>'


def tree(name, *definitions):
    return f'<define-fault-tree name="{name}">{"".join(definitions)}</define-fault-tree>'


EITHER = tree("plant", gate("top", f"<or>{A}{B}</or>"))


@pytest.fixture
def save(tmp_path):
    def saved(*parts, name="model.xml"):
        (tmp_path / name).write_text("<opsa-mef>" + "\n".join(parts) + "</opsa-mef>")
        return tmp_path / name

    return saved


def test_a_model_in_several_files(cli, save, tmp_path):
    logic, data = save(EITHER, name="logic.xml"), save(DATA, name="data.xml")
    outcome = cli("fault-tree", data, logic, save(DATA, name="copy.xml"), "--json")
    assert (outcome.json["probability"], outcome.json["warnings"]) == (pytest.approx(0.069), [])
    with pytest.raises(optim.InputError, match=r"other.xml, line 1: .*'a' is defined twice, first in .*data.xml"):
        optim.fault_tree([logic, data, save(DATA.replace("0.02", "0.03"), name="other.xml")])
    with pytest.raises(optim.InputError, match=r"tree\.yaml: is not Open-PSA"):
        optim.fault_tree([logic, tmp_path / "tree.yaml"])


@pytest.mark.parametrize(
    "directive",
    [
        '<include file="data.xml"/>',
        '<x:include xmlns:x="http://www.w3.org/2001/XInclude" href="data.xml" xpointer="xpointer(/opsa-mef/*)"/>',
    ],
)
def test_includes(save, directive):
    save(DATA, name="data.xml")
    assert optim.fault_tree(save(EITHER, directive)).probability == pytest.approx(0.069)


def test_includes_that_multiply_stop_at_the_limit(save):
    for level in range(12):
        save(f'<include file="{level + 1}.xml"/>' * 2 * (level < 11), name=f"{level}.xml")
    with pytest.raises(optim.InputError, match="limit of 1,000 files"):
        optim.fault_tree(save('<include file="0.xml"/>'))


def test_private_names_belong_to_their_tree(save):
    feed = tree("feed", gate("TOP", '<gate name="lost"/>', "private"), gate("lost", f"<or>{A}{B}</or>", "private"))
    cool = tree(
        "cool",
        gate("TOP", f"<and>{A}{B}</and>", "private"),
        event("b", number(0.5)).replace(">", ' role="private">', 1),
    )
    file = save(feed, cool, DATA)
    found = optim.fault_tree(file, top="cool")
    assert (found.top, found.probability, list(found.importance)) == ("cool.TOP", 0.01, ["cool.b", "a"])
    assert optim.fault_tree(file, top="feed.TOP").probability == pytest.approx(0.069)
    assert optim.fault_tree(file, top="feed.lost").top == optim.fault_tree(file, top="lost").top == "lost"
    for top in (None, "TOP"):
        with pytest.raises(optim.InputError, match=r"feed\.TOP, cool\.TOP"):
            optim.fault_tree(file, top=top)


@pytest.mark.parametrize(("name", "warned"), [("plant.skid.lost", False), ("skid.lost", False), ("lost", True)])
def test_paths_into_a_component(save, name, warned):
    skid = f'<define-component name="skid" role="private"><define-gate name="lost">{A}</define-gate></define-component>'
    result = optim.fault_tree(save(tree("plant", gate("top", f'<gate name="{name}"/>'), skid), DATA))
    assert result.probability == 0.02
    assert any("Private names" in text and "plant.skid.lost" in text for text in result.warnings) == warned


@pytest.mark.parametrize(
    ("formula", "words"),
    [(f"<and>{A}{A}</and>", "is repeated"), ('<event name="a" type="house-event"/>', "a basic event, not a house")],
)
def test_likely_slips_get_a_warning(save, formula, words):
    result = optim.fault_tree(save(gate("top", formula), DATA), probability_only=True)
    assert result.probability == 0.02
    assert words in result.warnings[0]


@pytest.mark.parametrize("data", ["", event("a", "") + event("b", number(0.1)) + event("c", "")])
def test_cut_sets_need_no_probabilities(cli, save, data, tmp_path):
    file = save(gate("top", f'<or><and>{A}{B}</and><basic-event name="c"/></or>'), data)
    result = optim.fault_tree(file, max_cut_sets=1)
    assert (result.probability, result.importance, result.cut_set_count) == (None, None, 2)
    assert result.cut_sets == [{"events": ["c"], "probability": None}]
    assert "no probability" in cli("fault-tree", file, "--report", tmp_path / "page.html").out
    with pytest.raises(optim.InputError, match="no probability is given for a, "):
        optim.fault_tree(file, probability_only=True)


def group(model, factors, members="abc"):
    listed = "".join(f'<basic-event name="{name}"/>' for name in members)
    written = "".join(f"<factor>{number(factor)}</factor>" for factor in factors)
    return (
        f'<define-CCF-group name="g" model="{model}"><members>{listed}</members>'
        f"<distribution>{number(0.1)}</distribution><factors>{written}</factors></define-CCF-group>"
    )


@pytest.mark.parametrize(
    ("model", "factors", "shares"),
    [
        ("beta-factor", [0.2], [0.8, 0, 0.2]),
        ("MGL", [0.2, 0.3], [0.8, 0.07, 0.06]),
        ("MGL", [0.2], [0.8, 0.1, 0]),
        ("alpha-factor", [0.7, 0.2, 0.1], [0.5, 1 / 7, 3 / 14]),
        ("phi-factor", [0.7, 0.2, 0.1], [0.7, 0.2, 0.1]),
    ],
)
def test_common_causes_against_enumeration(save, model, factors, shares):
    subsets = [set(subset) for size in (1, 2, 3) for subset in itertools.combinations("abc", size)]
    expected = sum(
        math.prod(
            0.1 * shares[len(s) - 1] if on else 1 - 0.1 * shares[len(s) - 1]
            for s, on in zip(subsets, state, strict=True)
        )
        for state in itertools.product([False, True], repeat=7)
        if {"a", "b"} <= set().union(*itertools.compress(subsets, state))
    )
    result = optim.fault_tree(save(gate("top", f"<and>{A}{B}</and>"), group(model, factors), event("a", number(0.1))))
    assert result.probability == pytest.approx(expected, rel=1e-12)
    assert ["[a]", "[b]"] in [row["events"] for row in result.cut_sets]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (group("beta-factor", [0.1]) + DATA, "another probability than its group"),
        (group("beta-factor", [0.1]) + group("MGL", [0.1], "ad"), "in another group"),
        (group("MGL", [0.1] * 3), "one factor for each level from 2, to 3"),
        (group("phi-factor", [0.5, 0.1]), "add up to 0.6"),
        (group("MGL", [0.1] * 25, "abcdefghijklmnopqrstuvwxyz"), "more events than the limit"),
        (group("binomial", [0.1]), "unknown model"),
    ],
)
def test_bad_groups(save, parts, words):
    with pytest.raises(optim.InputError, match=words):
        optim.fault_tree(save(EITHER, parts))


@pytest.mark.parametrize(
    "beside",
    [
        '<define-substitution><hypothesis><basic-event name="{}"/></hypothesis></define-substitution>',
        '<define-alignment><define-phase name="p"><set-basic-event name="{}"/></define-phase></define-alignment>',
    ],
)
def test_what_stands_beside_a_tree_is_passed_over_unless_it_bears_on_it(save, beside):
    rest = EITHER, DATA, '<define-event-tree name="e"/>', event("spare", '<extern-function name="f"/>')
    result = optim.fault_tree(save(*rest, beside.format("spare")))
    assert result.probability == pytest.approx(0.069)
    assert result.warnings[0].startswith("Passed over, as the fault tree does not use them: 1 event tree, 1 ")
    with pytest.raises(optim.InputError, match="could change the answer, as it bears on 'b'"):
        optim.fault_tree(save(*rest, beside.format("b")))
