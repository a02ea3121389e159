import numpy as np
import pytest
from scipy import stats

import optim
from tests.support import INSTANCES, cases

CASE = cases("service-interval")[0]


def instance(wear_usages, sudden=0, **records):
    table = [{"usage": usage, "cause": "wear"} for usage in wear_usages] + [{"usage": 5, "cause": " Sudden"}] * sudden
    level = {
        "name": "first",
        "service_time": 4,
        "records": {"table": table, "periods": 400, "interval": 20000} | records,
    }
    return CASE["instance"] | {"levels": [level]}


def power_law(count, seed=0, shape=3):
    return 20000 * np.random.default_rng(seed).random(count) ** (1 / shape)


@pytest.mark.parametrize("seed", range(3))
def test_two_thousand_failures_recover_the_best_interval(seed):
    periods = 2000 / (20000 / 170000) ** 3
    result = optim.solve(instance(power_law(2000, seed), periods=periods))
    assert result.decision["intervals"] == pytest.approx(CASE["at"]["intervals"], rel=0.05)
    assert not result.warnings


def test_the_histogram_is_the_papers():
    usages = power_law(150)
    records = optim.solve(instance(usages, sudden=16)).details["levels"][0]["records"]
    bins = records["histogram"]
    edges = [0, *(row["to"] for row in bins)]
    counts = np.histogram(usages, edges)[0]
    assert records["sudden_rate"] == pytest.approx(16 / (400 * 20000))
    assert (edges[-1], counts.sum()) == (20000, 150)
    assert len(bins) > 4
    assert counts.min() >= 10
    assert [row["flow"] for row in bins] == pytest.approx(counts / (400 * np.diff(edges)))
    assert 400 * np.diff(edges) @ [row["fitted_flow"] for row in bins] == pytest.approx(150)


@pytest.mark.parametrize(
    ("dist", "frozen"),
    [
        ("gamma", stats.gamma(4, scale=5000)),
        ("lognormal", stats.lognorm(0.5, scale=15000)),
        ("normal", stats.norm(18000, 4000)),
    ],
)
def test_other_curves_are_recovered(dist, frozen):
    total = -frozen.logsf(20000)
    usages = frozen.isf(np.exp(-total * (np.arange(500) + 0.5) / 500))
    wear = optim.load(instance(usages, periods=500 / total, dist=dist)).levels[0].records.wear
    assert wear.cumulative_hazard([10000, 20000]) == pytest.approx(-frozen.logsf([10000, 20000]), rel=0.02)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (instance(power_law(7)), "too few wear failures to trust the wear curve: 7"),
        (instance([20000]), "too few"),
        (instance([], sudden=3), "no wear failures"),
        (instance(power_law(60, shape=0.9)), "do not show that wear failures grow"),
        (instance([*power_law(200, shape=9), *power_law(200, shape=9) / 3]), "fits the histogram badly"),
        (instance(power_law(60), periods=1e7), "beyond the observed 20000"),
    ],
)
def test_warnings(keys, words):
    assert any(words in warning for warning in optim.solve(keys).warnings)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("25000,wear", "25000 is later than the observed interval of 20000"),
        ("100,waer", "unknown cause 'waer'; did you mean 'wear'"),
        ("0,wear", "was this failure sudden"),
    ],
)
def test_a_bad_row_is_named_by_file_and_row(tmp_path, row, message):
    (tmp_path / "failures.csv").write_text(f"usage,cause\n900,wear\n{row}\n")
    with pytest.raises(optim.InputError, match=rf"failures\.csv, row 3.*{message}"):
        optim.load(instance([], table=str(tmp_path / "failures.csv")))


def test_the_answer_says_what_the_records_gave(cli):
    out = cli("solve", INSTANCES / "vehicle-service.yaml").out
    sudden = (INSTANCES / "vehicle-service-failures.csv").read_text().count("sudden")
    assert f"of {sudden} sudden and {169 - sudden} wear failures" in out
    assert f"one sudden failure in {4000 * 20000 / sudden:,.0f} km and a weibull wear curve with shape" in out


def test_the_limit_on_failures_holds_for_all_levels_together(tmp_path):
    (tmp_path / "few.csv").write_text("usage,cause\n5,wear\n")
    (tmp_path / "most.csv").write_text("usage,cause\n" + "5,wear\n" * 200_000)
    levels = [instance([], table=str(tmp_path / name))["levels"][0] for name in ("few.csv", "most.csv")]
    with pytest.raises(optim.InputError, match="limit of 200,000, with the tables before it"):
        optim.load(CASE["instance"] | {"levels": levels})
    with pytest.raises(optim.InputError, match="levels: has more than the limit of 100 entries"):
        optim.load(CASE["instance"] | {"levels": instance([], table="never read.csv")["levels"] * 101})
