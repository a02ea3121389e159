import pytest

import optim
from optim.api.generating import generate
from optim.kinds import kind_named

KINDS = ["repair-cycle", "delay-time", "opportunistic"]


@pytest.mark.parametrize("kind", KINDS)
def test_every_size_loads_and_the_seed_decides(kind):
    for size in (1, 2, 5, 50, min(kind_named(kind).generator.largest_size, 3650)):
        instance = generate(kind, size, seed=size)
        assert instance == generate(kind, size, seed=size)
        assert optim.load(instance).sha256 != optim.load(generate(kind, size, seed=0)).sha256
        assert "Invented" in instance["description"]
        assert (
            len(instance.get("parts") or instance.get("components") or range(instance["bounds"]["interval"][1])) == size
        )


def test_the_gearbox_family_is_as_it_was_released():
    assert optim.load(generate("opportunistic", 7, 3)).sha256.startswith("429e4da8fcfe2186")


@pytest.mark.parametrize("scatter", [0.02, 0.4])
def test_lives_scatter_as_asked(cli, scatter):
    instance = cli("generate", "opportunistic", "--size", 30, "--scatter", scatter, "--json").json
    machine = optim.load(instance).machine
    shares = machine.volatility / (machine.drift * machine.limit) ** 0.5 / scatter
    assert 0.7 < shares.min() < 0.9 < 1.1 < shares.max() < 1.42
    assert instance["description"].endswith(f"--scatter {scatter}")


@pytest.mark.parametrize(
    ("kind", "scatter", "words"),
    [("opportunistic", 5, "0.05 for 5%"), ("opportunistic", float("nan"), "share"), ("delay-time", 0.1, "only to opp")],
)
def test_a_scatter_that_makes_no_sense_is_refused(kind, scatter, words):
    with pytest.raises(optim.InputError, match=words):
        generate(kind, scatter=scatter)


def test_all_but_housings_are_behind_something():
    components = generate("opportunistic", 110)["components"]
    assert all(bool(row["removes"]) != row["name"].startswith("housing") for row in components)


@pytest.mark.parametrize("kind", KINDS)
def test_the_command_gives_the_same_instance_in_every_form(cli, tmp_path, kind):
    command = ("generate", kind, "--size", 7, "--seed", 3)
    (tmp_path / "printed.yaml").write_text(cli(*command).out)
    for name in ("new/saved.yaml", "saved.json"):
        assert cli(*command, "--out", tmp_path / name).status == 0
    forms = [
        cli(*command, "--json").json,
        *(tmp_path / name for name in ("printed.yaml", "new/saved.yaml", "saved.json")),
    ]
    assert {optim.load(form).sha256 for form in forms} == {optim.load(generate(kind, 7, 3)).sha256}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["oportunistic"], "did you mean 'opportunistic'"),
        (["opportunistic", "--size", 501], "size: must be from 1 to 500 components"),
        (["delay-time", "--seed", -1], "seed: must be a whole number"),
        (["delay-time", "--out", "a.toml"], "must end in .yaml or .json"),
    ],
)
def test_bad_input(cli, arguments, message):
    outcome = cli("generate", *arguments)
    assert (outcome.status, message in outcome.err) == (2, True)
