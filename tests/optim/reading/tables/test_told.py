"""Units in records, and the settings `columns` and `words` in the tables that are not an instance's rows."""

import pytest

import optim
from optim.reading.tables.matching import renamed
from optim.reading.tables.opening import read_table
from optim.reading.vocabulary.keys import unit_among_words

HOURS = [1000, 2430, 3000, 3610, 4800, 6000]


@pytest.fixture
def mean_life(tmp_path):
    """The mean life in days that is fitted to HOURS, written in this way."""

    def mean_life(header, cell, **options):
        (path := tmp_path / "r.csv").write_text("\n".join([f"{header};x", *(f"{cell(h)};" for h in HOURS)]), "utf-8")
        return optim.fit_life(path, "exponential", unit="days", **options).life["mean"]

    return mean_life


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(
            (header, str)
            for header in ["Số giờ vận hành", "So gio van hanh", "运行小时数", "累计运行时间/h", "運轉時數"]
        ),
        *((header, str) for header in ["Laufzeit in Std", "Ore di funzionamento", "Наработка, ч", "Mill hours"]),
        ("Hours at 1000 rpm", str),
        ("Age (10 h)", lambda hours: hours // 10),
        *((header, lambda hours: hours / 1000) for header in ["Наработка, тыс. ч", "hours x1000", "age_khrs"]),
        ("age", "{} h".format),
        ("Tuổi thọ", "{} giờ".format),
        ("运行时长", "{}小时".format),
        ("age (days)", "{} Std.".format),
        ("age", lambda hours: f"{hours} h" if hours % 24 else f"{hours // 24} days"),
        ("age", lambda hours: f"{hours // 24}d {hours % 24}h"),
        ("age;unit", lambda hours: f"{hours};h" if hours % 24 else f"{hours // 24};days"),
    ],
)
def test_the_unit_of_records_is_found_wherever_it_stands(mean_life, header, cell):
    assert mean_life(header, cell) == pytest.approx(sum(HOURS) / len(HOURS) / 24)


def test_a_word_beside_the_ages_is_asked_about_and_can_be_explained(mean_life):
    with pytest.raises(optim.InputError, match="--word 'klst=hours'"):
        mean_life("age", "{} klst".format)
    assert mean_life("age", "{} klst".format, words={"klst": "hours"}) == pytest.approx(mean_life("hours", str))


@pytest.mark.parametrize("header", ["Tag", "時間", "日期", "Std dev", "Pump D", "Life cycle", "km per day"])
def test_a_word_that_only_looks_like_a_unit(header):
    assert unit_among_words(header) == ""


def test_records_take_columns_beside_their_file(tmp_path):
    (path := tmp_path / "r.csv").write_text("Qa,Qb\n5,2\n7,4\n9,9\n")
    fit = optim.fit_life({"file": path, "columns": {"time": "Qb"}}, "exponential")
    assert fit.life["mean"] == pytest.approx(5)


def test_columns_rename_those_of_sensor_readings():
    table = {"Zeit": [1], "time": [2], "Öl": [3], "spare": [4]}
    grid = renamed(read_table(table, columns={"time": "Zeit", "oil": "Öl", "spare": None}))
    assert (grid.headers, grid.numbers(0).tolist()) == (("time", "oil"), [1])


def test_schedule_takes_columns_and_words(tmp_path, cli):
    instance = "kind: repair-cycle\nunits: {time: days}\nparts: [{name: a, cost: 1, life: 100}]\n"
    (tmp_path / "i.yaml").write_text(instance)
    (tmp_path / "t.csv").write_text("Qa,Qb\na,5 siječnja 2027\n", "utf-8")
    told = ["--column", "name=Qa", "--column", "date=Qb", "--word", "siječnja=January"]
    dates = ["--start", "2027-02-01", "--until", "2027-05-01", "--last-service", tmp_path / "t.csv"]
    answer = cli("schedule", tmp_path / "i.yaml", *dates, *told, "--json").json
    assert [job["date"] for job in answer["jobs"]] == ["2027-04-15"]


def test_decide_takes_columns_and_words():
    part = {"name": "a", "limit": 9, "drift": 1, "volatility": 1, "preventive_cost": 1, "corrective_cost": 5}
    costs = {"inspection": 1, "setup": 1, "downtime": 1, "failed": 1}
    problem = {"kind": "opportunistic", "costs": costs, "components": [part]}
    plan = {"interval": 2, "preventive": 0.7, "opportunistic": 0.9}
    columns = {"name": "Qa", "wear": "Qb", "failed": "Qc"}
    told = optim.decide(problem, plan, state=[{"Qa": "a", "Qb": 1, "Qc": "já"}], columns=columns, words={"já": "yes"})
    assert told.to_dict() == optim.decide(problem, plan, state=[{"name": "a", "wear": 1, "failed": 1}]).to_dict()
    assert told.to_dict() != optim.decide(problem, plan, state={"a": 1}).to_dict()
