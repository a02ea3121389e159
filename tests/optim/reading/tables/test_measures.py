import math

import pandas as pd
import pytest

import optim

WEAR = "name;limit;preventive_cost;corrective_cost"


def lives(problem):
    return [part.life for part in problem.parts]


def costs(problem):
    return [part.cost for part in problem.parts]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Life (weeks)", "4", "8"),
        ("Life", "4 weeks", "1344 h"),
        ("Life", "4 weeks", "56 days"),
        ("Life (days)", "28", "8 wk"),
        ("life_weeks", "4", "8"),
        ("Life in weeks", "4", "8"),
        ("Life, h", "672", "1344"),
        ("Life [h] (B10)", "672", "1344"),
        ("Life (L10 hours)", "672", "1344"),
        ("Life (1000 h)", "0,672", "1,344"),
        ("Life (B10)", "28", "56"),
        ("Lebensdauer (Std.)", "672", "1344"),
        ("Tuổi thọ (tuần)", "4", "8"),
        ("Life", "4 tuần", "56 ngày"),
        ("寿命/h", "672", "1344"),
        ("寿命（周）", "4", "8"),
        ("更换周期", "4周", "56天"),
        ("Life", "4 недели", "8 недель"),
        ("Life", "672:00", "1344:00"),
        ("LifeWeeks", "4", "8"),
        ("寿命【周】", "4", "8"),
        ("Life (khrs)", "0,672", "1,344"),
        ("Weeks between changes", "4", "8"),
        ("Min life", "28", "56"),
        ("Life", "every 4 weeks", "8-week"),
        ("Life", "ca. 4 Wochen", "alle 56 Tage"),
        ("Life", "四周", "每8周一次"),
        ("Life", "4 tuần/lần", "4 fortnights"),
    ],
)
def test_a_life_is_converted_to_the_instances_unit(load, header, first, second):
    assert lives(load(f"Name;Cost;{header} // a;1;{first} // b;2;{second}", time="days")) == [28, 56]


@pytest.mark.parametrize(
    "unit", ["Tsd. km", "1.000 km", "x1000 km", "10³ km", "Tkm", "nghìn km", "千公里", "тыс. км", "mil km", "thousands"]
)
def test_magnitudes(load, unit):
    assert lives(load(f"Name;Cost;Life ({unit}) // a;1;40", time="km")) == [40_000]


def test_intervals_in_words_and_in_two_parts(load):
    cells = ["annually", "hàng quý", "半年", "1 year and 6 months", "2年3个月"]
    rows = " // ".join(f"p{row};1;{cell}" for row, cell in enumerate(cells))
    assert lives(load(f"Name;Cost;Life // {rows}", time="months")) == pytest.approx([12, 3, 6, 18, 27])
    assert lives(load("名称,费用,使用年限 // a,1,2", time="months")) == [24]


def test_a_bracket_that_may_be_an_unknown_unit_is_told(load):
    assert (
        "'mánuðir' were taken, unchanged" in load("Name,Cost,Life (mánuðir) // a,1,4", time="days").origin.warnings[0]
    )
    for label in ("B10", "design", "OEM", "Lebensdauer", "2 shifts", "100%"):
        assert lives(problem := load(f"Name,Cost,Life ({label}) // a,1,4", time="weeks")) == [4]
        assert not problem.origin.warnings
    for label in ("day shift", "s. manual", "1 year test", "days at 2 shifts"):
        assert lives(problem := load(f"Name,Cost,Life ({label}) // a,1,4", time="weeks")) == [4]
        assert "taken as a label" in problem.origin.warnings[0]
    assert not load("Name,Cost,Life [a] // a,1,4", time="years").origin.warnings
    assert "stretch of years" in load("Name,Cost (EUR/year),Life // a,1,4").origin.warnings[0]


def test_a_conversion_is_told_and_no_other(load):
    assert "multiplied by 7 to give days" in load("Name,Cost,Life (weeks) // a,1,4", time="days").origin.warnings[0]
    assert not load("Name,Cost (net),Life (h) // a,1,4", time="operating hours").origin.warnings
    assert "known only in part" in load("Name,Cost,Life (xyz. km) // a,1,4", time="km").origin.warnings[0]
    assert "unchanged" in load("Name,Cost,Life (h) // a,1,4", time="batches").origin.warnings[0]


def test_without_a_unit_of_time_a_file_keeps_to_one(load):
    assert lives(load("Name,Cost,Life // a,1,1 year // b,1,2 years // c,1,3 yr")) == [1, 2, 3]


def test_a_column_may_give_each_rows_unit(load):
    text = "Name,Cost,Life,{} // a,1,4,weeks // b,1,48,h"
    assert lives(load(text.format("Life unit"), time="days")) == [28, 2]
    assert lives(load(text.format("Qq"), time="days", columns={"unit": "Qq"})) == [28, 2]
    assert "it holds units" in load(text.format("Qq"), time="days").origin.warnings[0]
    assert lives(load("Name,Cost,Life,Lead time,Unit // a,1,4,2,weeks", time="days")) == [4]


def test_every_parameter_of_a_life_is_converted_by_its_own_power(load):
    headers = "name,cost,life.dist,life.shape,life.scale (weeks),life.mu (weeks),life.sigma"
    text = f"{headers} // a,1,weibull,2,3,, // b,1,lognormal,,,1,2"
    weibull, lognormal = lives(load(text, time="days"))
    assert (weibull.shape, weibull.scale, lognormal.mu, lognormal.sigma) == pytest.approx((2, 21, 1 + math.log(7), 2))
    [part] = load(f"{WEAR};drift (mm/h);volatility (mm/√h) // a;9;1;2;1;1", "components", "days").components
    assert (part.drift, part.volatility) == pytest.approx((24, math.sqrt(24)))


@pytest.mark.parametrize("unit", ["per 1000 km", "1/1000 km", "pro Tsd. km", "每千公里"])
def test_a_rate_is_converted_and_a_job_keeps_its_hours(load, unit):
    text = f"name,service_time (h),sudden_rate ({unit}),wear.dist,wear.mean // a,4,2,exponential,9"
    [level] = load(text, "levels", "km").levels
    assert (level.service_time, level.sudden_rate) == (4, 0.002)


@pytest.mark.parametrize("unit", ["(10^-3/km)", "(x10-3)", "(10⁻³ per km)", "(%/10 km)", "per 1000 km"])
def test_the_scale_of_a_rate(load, unit):
    text = f"name,service_time,sudden_rate {unit},wear.dist,wear.mean // a,4,2,exponential,9"
    assert load(text, "levels", "km").levels[0].sudden_rate == pytest.approx(0.002)


def test_wear_may_have_its_unit_in_its_cells(load):
    assert load(f"{WEAR};drift;volatility // a;9 mm;1;2;2 mm;1", "components", "days").components[0].drift == 2
    with pytest.raises(optim.InputError, match="wear in one unit"):
        load(f"{WEAR};drift;volatility // a;9 mm;1;2;2 µm;1", "components", "days")
    assert (
        "unchanged" in load(f"{WEAR};drift (mm/vika);volatility // a;9;1;2;2;1", "components", "d").origin.warnings[0]
    )


@pytest.mark.parametrize(
    ("above", "below", "cost", "life"),
    [
        ("Bảng phụ tùng (đơn vị tính: nghìn euro)", "", 5000, 4),
        ("单位：千欧元", "", 5000, 4),
        ("Alle Preise in Tsd. €; Standzeiten in Wochen", "", 5000, 28),
        ("", "Note: all lives are in weeks.", 5, 28),
        ("Parts to be changed in weeks", "Repair times in hours", 5, 4),
        ("Unit: Boiler house", "", 5, 4),
    ],
)
def test_a_title_or_a_note_may_state_the_unit(load, above, below, cost, life):
    problem = load(f"{above} // Name|Cost|Life // a|5|4 // b|5|4 //  // {below}", time="days", cost="EUR")
    assert (costs(problem)[0], lives(problem)[0]) == (cost, life)


def test_round_thousands_with_a_point_are_told(load):
    assert "if it is 4000" in load("Name,Cost,Life // a,1,4.000 // b,1,16.500").origin.warnings[0]
    assert not load("Name,Cost,Life // a,1,4.000 // b,1,16.125").origin.warnings


def test_a_reliability_in_percent(load):
    assert load("name,cost,life,reliability (%) // a,1,4,95").parts[0].reliability == 0.95


def test_a_data_frame_given_to_a_class_is_converted_too():
    frame = pd.DataFrame({"name": ["a"], "cost": [1], "life (weeks)": [4]})
    assert lives(optim.RepairCycle(parts=frame, units={"time": "days"})) == [28]


@pytest.mark.parametrize(
    ("text", "units", "message"),
    [
        ("Name,Cost,Life (km) // a,1,4", {"time": "days"}, r"column 'Life \(km\)': .* km, which cannot be turned"),
        ("Name,Cost,Life // a,1,4 d // b,1,4 km", {"time": "days"}, "row 3, column 'Life': .* cannot be turned"),
        ("Name,Cost,Life (kWh) // a,1,4", {"time": "days"}, "'kWh', which cannot be turned"),
        ("Name,Cost,Life (mth) // a,1,4", {"time": "days"}, "may be months, hours or no unit"),
        ("Name,Cost,Life // a,1,1 year 18 months", {"time": "days"}, "must be a number"),
        ("Name,Cost,Life // a,1,500 h or 1 year", {"time": "days"}, "must be a number"),
        ("Name,Cost,Life // a,5 €/kg,4", {}, "must be a number"),
        ("Name,Cost,Life (h) // a,1,4", {"time": "starts"}, "cannot be turned"),
        ("Name,Cost,Life // a,1,6 months // b,1,2 years", {}, "row 3.* different units; set `units.time`"),
        ("Name,Cost,Life,Unit // a,1,6,months // b,1,2,years", {}, "different units"),
        ("Name,Cost,Life // a,1,6 months // b,1,30", {"time": "days"}, "'6 months' and '30' may be in different"),
        ("name,cost,life (h),life.dist,life.mean (d) // a,1,5,, // b,1,,exponential,4", {}, "different units"),
        ("Name,Cost,Life // a,$5,1 // b,5 €,1", {}, "row 3.* one currency"),
        ("Name,Cost,Currency,Life // a,5,USD,1 // b,5,EUR,1", {}, "row 3.* one currency"),
        ("Name,Cost (USD),Life // a,5,1", {"cost": "EUR"}, "`units.cost` has 'EUR'"),
        ("Name;Cost;Life // a;2 triệu;1 // b;800;1", {}, "different units"),
        ("Name,Cost,Life // a,5 Taler,1", {}, "if 'Taler' is a unit or a currency.*words:"),
    ],
)
def test_a_unit_that_cannot_be_kept_is_refused(load, text, units, message):
    with pytest.raises(optim.InputError, match=message):
        load(text, **units)


def test_columns_that_are_added_or_compared_share_a_unit(load):
    with pytest.raises(optim.InputError, match="lengths of jobs in one unit"):
        load(f"{WEAR};drift;volatility;removal_time (min);repair_time (h) // a;9;1;2;1;1;30;2", "components")
    with pytest.raises(optim.InputError, match="volatility"):
        load(f"{WEAR};drift (mm/h);volatility // a;9;1;2;1;1", "components", "days")
    with pytest.raises(optim.InputError, match="wear in one unit"):
        load("name;limit (mm);preventive_cost;corrective_cost;drift (µm/h);volatility // a;9;1;2;1;1", "components")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("Cost", cell) for cell in ["120.000 ₫", "120000 VNĐ", "12万元", "120 nghìn đồng", '"$120,000"', "$120k"]),
        *(("Cost", cell) for cell in ["Rp120.000", "120 000 Kč", '"120.000,- €"', "Fr. 120'000.–", "120.000 €"]),
        *(("Cost", cell) for cell in ['"R$ 120.000,00"', "120 тыс. руб.", '"Rs. 1,20,000"', "120.000 Ft"]),
        *(("Cost", cell) for cell in ["ca. 120000 €/Stk", "120.000 đ/cái", "人民币12万元", '"USD120,000"', "120000:-"]),
        ("Chi phí (VNĐ)", "120.000"),
        ("Cost (USD)", '"120,000"'),
    ],
)
def test_money(load, header, cell):
    assert costs(load(f"Name,{header},Life // a,{cell},4")) == [120_000]


def test_three_decimals_of_money_stay_where_the_file_shows_them(load):
    assert costs(load("Name,Cost,Life // a,1.250 €,4 // b,0.125 €,4")) == [1.25, 0.125]
    assert costs(load("Name,Cost (EUR),Life // a,1.250,4")) == [1.25]
    assert costs(load("Name,Cost,Life // a,1.250 €,4", decimal="point")) == [1.25]
    assert "if it is 1.25" in load("Name,Cost,Life // a,1.250 €,4").origin.warnings[0]


def test_a_magnitude_of_money_is_converted_if_the_instance_names_its_own(load):
    text = "Name,Cost (k€),Life // a,1.5,4"
    assert (costs(load(text, cost="EUR")), costs(load(text, cost="kEUR")), costs(load(text))) == ([1500], [1.5], [1.5])
    for header in ("Cost (€m)", "Cost (EUR M)", "Million EUR cost"):
        assert costs(load(f"Name,{header},Life // a,1.5,4", cost="EUR")) == [1_500_000]
    assert "other costs must be in that too" in load(text).origin.warnings[0]
    assert costs(load("Name,Cost,Life // a,5 €,4 // b,6 EUR,4 // c,7,4", cost="euro")) == [5, 6, 7]


def test_the_user_explains_words_units_and_currencies(load):
    text = "Name,Cost,Life,Reliability // Tagwerk,5 Taler,3 Tagwerk,hoch // b,Taler 6,2 days,offen"
    words = {"Taler": "currency", "hoch": 0.99, "offen": "empty"}
    problem = load(text.replace("Tagwerk,5", "Tagwerk pump,5"), time="hours", words=words | {"tagwerk": "8 h"})
    found = [(part.name, part.cost, part.life, part.reliability) for part in problem.parts]
    assert found == [("Tagwerk pump", 5, 24, 0.99), ("b", 6, 48, None)]
    assert lives(load("Name,Cost,Life (Tagwerk) // a,5,3", time="hours", words={"Tagwerk": "8 h"})) == [24]
    assert lives(load("Name,Cost,Life // a,5 Taler,3 Lose", time="Lose", cost="Taler")) == [3]


@pytest.mark.parametrize(
    ("bracket", "unit", "warned"),
    [("cents", "EUR", True), ("EUR cent", "EUR", True), ("cents", "cents", False), ("net", "EUR", False)],
)
def test_costs_in_a_small_coin_are_doubted(load, bracket, unit, warned):
    problem = load(f"name,cost ({bracket}),life // a,100,4", cost=unit)
    assert (costs(problem), any("were left in" in text for text in problem.origin.warnings)) == ([100], warned)
