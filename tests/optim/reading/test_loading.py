import json

import pytest

import optim
from optim.reading.documents.limits import MAX_DOCUMENT_BYTES

YAML = """\
kind: repair-cycle
stop_cost: 1e-6
parts:
  - {name: no, cost: 2, life: 10}
  - {name: 007, cost: 3, life: 25}
  - {name: Bạc đạn, cost: 5, life: 70}
"""
PARTS = [{"name": name, "cost": c, "life": t} for name, c, t in (("no", 2, 10), ("007", 3, 25), ("Bạc đạn", 5, 70))]
KEYS = {"kind": "repair-cycle", "stop_cost": 1e-6, "parts": PARTS}
TOML = 'kind = "repair-cycle"\nstop_cost = 1e-6\n' + "".join(
    '[[parts]]\nname = "{name}"\ncost = {cost}\nlife = {life}\n'.format(**part) for part in PARTS
)


@pytest.fixture
def saved(tmp_path):
    def save(text, name="plant.yaml", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("name", "text"), [("a.yaml", YAML), ("a.TOML", TOML), ("a.json", json.dumps(KEYS, indent=1))])
def test_every_format_and_way_of_saving_gives_the_same_problem(saved, name, text, line_end, encoding):
    problem = optim.load(saved(text.replace("\n", line_end), name, encoding))
    assert [part.name for part in problem.parts] == ["no", "007", "Bạc đạn"]
    assert problem.sha256 == optim.load(KEYS).sha256


def test_the_hash_follows_the_mathematics_alone():
    plain = optim.load(KEYS).sha256
    labels = {"name": "x", "description": "y", "units": {"time": "km"}, "current": {"intervals": {}}, "format": 1}
    assert optim.load(KEYS | labels).sha256 == plain
    assert optim.load(KEYS | {"stop_cost": 2e-6}).sha256 != plain


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("cost: 3", "cost: -3", "line 5: parts, row 2 (007), cost: must be 0 or more, not -3"),
        ("life: 10", "life: .nan", "line 4: parts, row 1 (no), life: must be a finite number"),
        ("cost: 3", "cost: true", "line 5: parts, row 2 (007), cost: must be a number"),
        ("stop_cost", "stopcost", "line 2: stopcost: unknown key; did you mean 'stop_cost'?"),
        ("cost: 5,", "cost: 5, cost: 6,", "line 6"),
        ("name: 007", "name: no", "line 5: parts, row 2 (no), name: 'no' is used twice, first in row 1"),
        ("name: 007", "name: ' '", "parts, row 2, name: must not be blank"),
        ("repair-cycle", "repair-cycles", "line 1: kind: unknown kind 'repair-cycles'; did you mean 'repair-cycle'?"),
        ("kind:", "knid:", "knid: unknown key; did you mean 'kind'?"),
        ("kind: repair-cycle", "kind: tomorrow\nformat: 2", "format 2 is newer than this version"),
        (YAML[YAML.index("parts:") :], "parts: []", "line 3: parts: is empty"),
        ("life: 70}", "life: 70", "not valid YAML"),
        ("1e-6", "!!python/object/apply:os.getcwd []", "stop_cost: must be a number, not a list"),
        (YAML, "", "is empty"),
        (YAML, "- a list", "is not an instance"),
    ],
)
def test_an_error_says_where_and_what(saved, cli, old, new, message):
    outcome = cli("solve", saved(YAML.replace(old, new)))
    assert (outcome.status, outcome.out) == (2, "")
    assert "plant.yaml" in outcome.err
    assert message in outcome.err


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{"kind": "repair-cycle",\n}', "line 2: not valid JSON: a comma stands before the closing bracket"),
        ("a.json", "{\n// note\n}", "line 2: not valid JSON: it allows no comments"),
        ("a.json", '{"kind": "a",\n"kind": "b"}', "line 2"),
        ("a.toml", 'kind = "a"\nkind = "b"', "a key is repeated"),
        ("a.toml", TOML.replace("cost = 3", "cost = -3"), "line 9: parts, row 2 (007), cost"),
    ],
)
def test_errors_in_json_and_toml(saved, name, text, message):
    with pytest.raises(optim.InputError) as error:
        optim.load(saved(text, name))
    assert message in str(error.value)


ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}*a{n}]\n" for n in range(30))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("aliases.yaml", ALIAS_BOMB),
        ("deep.yaml", "a: " + "[" * 100_000),
        ("deep.json", "[" * 100_000),
        ("deep.toml", "a." * 100_000 + "a = 1"),
        ("long.yaml", "#" * (MAX_DOCUMENT_BYTES + 1)),
    ],
    ids=lambda value: value[:12],
)
def test_a_file_past_a_limit_is_refused(saved, name, text):
    with pytest.raises(optim.InputError, match="limit"):
        optim.load(saved(text, name))


def test_overrides_reach_a_key_a_row_or_a_column_and_are_recorded():
    overrides = {"stop_cost": 4, "parts.cost": 1, "parts.007.life": 30}
    problem = optim.load(KEYS, overrides)
    assert (problem.stop_cost, [(part.cost, part.life) for part in problem.parts]) == (4, [(1, 10), (1, 30), (1, 70)])
    assert optim.solve(problem).overrides == overrides
    assert KEYS["parts"][1]["life"] == 25


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [("parts.008.life", 1, "no row is named '008'"), ("stop_cost", -1, "override of stop_cost"), ("stp", 1, "'step'")],
)
def test_a_bad_override_is_named(key, value, message):
    with pytest.raises(optim.InputError, match=message):
        optim.load(KEYS, {key: value})


def test_a_problem_is_immutable_and_makes_itself_again():
    problem = optim.RepairCycle(parts=PARTS)
    with pytest.raises(ValueError, match="frozen"):
        problem.stop_cost = 1
    assert optim.load(problem.to_dict()) == problem
