import numpy as np
import pytest
from scipy import stats

from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.wear_estimate import Readings, estimate_wear


def simulated(rng, paths=8, readings=12, drift_sd=0.0, error_sd=0.0):
    """With drift 2 and volatility 0.5."""
    spans = rng.uniform(0.2, 3, (paths, readings))
    rises = rng.normal(2, drift_sd, (paths, 1)) * spans + rng.normal(0, 0.5 * np.sqrt(spans))
    wear = rises.cumsum(axis=1) + rng.normal(0, error_sd, spans.shape)
    return Readings(np.repeat(np.arange(paths), readings), spans.cumsum(axis=1).ravel(), wear.ravel())


def one_path(wear):
    return Readings(np.zeros(len(wear), dtype=int), np.arange(len(wear), dtype=float), np.array(wear, dtype=float))


def test_the_estimates_maximise_the_likelihood_of_the_increments():
    readings = simulated(np.random.default_rng(0))
    spans, rises = (np.diff(column.reshape(8, 12)) for column in (readings.time, readings.wear))
    found = estimate_wear(readings)

    def height(drift, volatility):
        return stats.norm.logpdf(rises, drift * spans, volatility * np.sqrt(spans)).sum()

    assert found.log_likelihood == pytest.approx(height(found.drift, found.volatility))
    for factors in ([1.001, 1], [0.999, 1], [1, 1.001], [1, 0.999]):
        assert height(*np.multiply(factors, [found.drift, found.volatility])) < found.log_likelihood


@pytest.mark.parametrize(("drift_sd", "least_warned", "most_warned"), [(0, 0, 0.025), (0.15, 0.1, 0.7), (1, 0.98, 1)])
def test_intervals_cover_the_truth_whether_or_not_units_differ(drift_sd, least_warned, most_warned):
    rng = np.random.default_rng(1)
    fits = [estimate_wear(simulated(rng, drift_sd=drift_sd)) for _ in range(600)]
    for name, truth in (("drift", 2), ("volatility", 0.5)):
        assert 0.92 < np.mean([fit.intervals[name][0] < truth < fit.intervals[name][1] for fit in fits]) < 0.99
    assert least_warned <= np.mean(["units differ" in " ".join(fit.warnings) for fit in fits]) <= most_warned


@pytest.mark.parametrize(
    ("readings", "warning"),
    [
        (one_path([0, 0.1, 0.2, 0.3]), "exactly on straight lines"),
        (one_path([0, 1, 3, 4]), "only 3 increments"),
        (one_path([9, 8, 6.9, 6, 5.1]), "fall with time"),
        (one_path([0, 1, 0, 1, 0.1]), "includes 0"),
        (simulated(np.random.default_rng(2), paths=20, error_sd=2), "errors of measurement"),
    ],
)
def test_warnings(readings, warning):
    assert warning in " ".join(estimate_wear(readings).warnings)


def test_one_increment_is_refused():
    with pytest.raises(NoMaximum, match="at least two increments"):
        estimate_wear(one_path([0, 1]))
