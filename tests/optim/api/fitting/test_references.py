import pytest

import optim
from formulations.reliability.life_field import parse_life
from optim.reading.instances.references import resolve_fits

DATES = "installed,failed / 2020-01-01,2021-01-01 / 2020-01-01,2022-06-01 / 2020-01-01,2023-02-01"
READINGS = "component,hours,wear / gear,0,0 / gear,1,2 / gear,2,6 / seal,0,0 / seal,1,1 / seal,2,3"


def resolve(path, time_unit="", **keys):
    data, warnings = resolve_fits({"it": [{"fit": path.name, **keys}]}, path.parent, time_unit)
    return data["it"][0], " ".join(warnings)


def test_a_fit_becomes_a_lifetime_with_its_covariance(table):
    path = table("time,event / 3,1 / 5,1 / 9,1 / 9,0")
    life, warnings = resolve(path, dist="gamma")
    assert parse_life(life) == optim.fit_life(path, "gamma").lifetime
    assert len(life["covariance"]) == 2
    assert "records.csv: The fit rests on only 3 failures" in warnings


def test_lives_from_dates_are_in_the_unit_of_the_instance(table):
    days, warnings = resolve(table(DATES))
    assert "Ages are in days" in warnings
    assert resolve(table(DATES), "years")[0]["scale"] == pytest.approx(days["scale"] / 365.25)
    with pytest.raises(optim.InputError, match="cannot give ages in 'km'"):
        resolve(table(DATES), "km")


def test_a_unit_in_a_header_is_converted_or_refused(table):
    life, warnings = resolve(table("hours / 24 / 72"), "days", dist="exponential")
    assert life["mean"] == pytest.approx(2)
    assert "around the clock" in warnings
    with pytest.raises(optim.InputError, match="in miles, which cannot be turned into days"):
        resolve(table("miles / 24 / 72"), "days")


def test_a_component_takes_its_own_rows_and_keeps_its_other_keys(table):
    expected = {"name": "Seal", "limit": 9, "preventive_cost": 4, "drift": 1.5, "volatility": 0.5}
    assert resolve(table(READINGS), name="Seal", limit=9, preventive_cost=4)[0] == expected
    assert resolve(table(READINGS), name="Seal", limit=9, group="gear")[0]["drift"] == 3


def test_the_life_of_a_part_takes_the_rows_of_its_name_or_group(table):
    path = table("part,plant,time / seal,n,1 / seal,s,3 / gear,n,10 / gear,s,30")
    fit = {"fit": path.name, "dist": "exponential"}
    parts = [{"name": "gear", "life": fit}, {"name": "any", "life": fit | {"by": "plant", "group": "n"}}]
    data, _ = resolve_fits({"parts": parts}, path.parent)
    assert [part["life"]["mean"] for part in data["parts"]] == pytest.approx([20, 5.5])


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (READINGS, {"name": "seel", "limit": 9}, "has no rows for 'seel'.*did you mean 'seal'"),
        (READINGS, {"limit": 9}, "has several groups; say which with `group`: gear, seal"),
        (READINGS, {"name": "seal", "limit": 9, "drift": 1}, "drift: is what `fit` gives"),
        ("time,wear / 0,9 / 1,7 / 2,6", {"limit": 9}, "fit: the readings give a drift of -1.5"),
        ("time,event / 1,ZM01", {}, "as in `events: {'ZM01': MEANING}`"),
        ("time,c / 1,0 / 2,1", {}, "`columns: {censored: 'c'}`.*`columns: {event: null}`"),
        (DATES, {"as_off": 3}, "as_off: unknown key.*did you mean 'as_of'"),
        (DATES, {"dist": "weibul"}, "dist: unknown distribution"),
        (DATES, {"group": "a"}, "group: needs a column of groups"),
        ("part,time / a,1 / b,2 / b,3", {"group": "a"}, "for 'a', one failure"),
    ],
)
def test_refusals(table, text, keys, message):
    with pytest.raises(optim.InputError, match=message):
        resolve(table(text), **keys)
