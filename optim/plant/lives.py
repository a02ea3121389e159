"""The life of each type of part: the one asked for, or else a Weibull unless the records reject it."""

from dataclasses import dataclass

from formulations.reliability.fitting.doubts import MODEL_NAMES, Voice
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.rivals import Rival, models_below
from formulations.reliability.fitting.tally import Tally
from optim.answers.wording import counted
from optim.api.fitting.life import fit_lives
from optim.api.fitting.results import LifeFit, Source

FEWEST_FAILURES = 5


@dataclass(frozen=True)
class FoundLife:
    """With no `fit`, the `remark` says what would give one. Otherwise it says why this is no Weibull, if need be."""

    fit: LifeFit | None
    remark: str = ""


def find_life(lives: Lives, options: FitOptions, source: Source) -> FoundLife:
    """A `dist` or `shape` that was set in the options is always used."""
    if shortage := _shortage(lives.failed, options):
        return FoundLife(None, shortage)
    voice = Voice(_as_column, source.unit)
    try:
        fit = fit_lives(lives, options, source, voice)
    except NoMaximum as error:
        return FoundLife(None, f"{error.cause}; give it a known Weibull `shape` in the costs")
    if not fit.verdict.rejected or options.model_fields_set & {"dist", "shape"}:
        return FoundLife(fit)
    best = min(_candidates(lives, fit), key=lambda rival: (rival.verdict.outcome != "passed", rival.aicc))
    if best.model == fit.model:
        return FoundLife(fit, "No model passes the test of fit, and the Weibull has the least AICc, so it was kept.")
    try:
        other = fit_lives(lives, options.model_copy(update={"dist": best.model}), source, voice)
    except NoMaximum:
        return FoundLife(fit)
    among = " of the models that pass" if best.verdict.outcome == "passed" else ", though no model passes"
    remark = f"The records reject the Weibull, so the {model_name(other)} is used: it has the least AICc{among}."
    return FoundLife(other, remark)


def model_name(fit: LifeFit) -> str:
    return MODEL_NAMES.get(fit.model, fit.model)


def _candidates(lives: Lives, weibull: LifeFit) -> list[Rival]:
    """A fit's own rivals are only those of lower AICc, and one of higher AICc may be the only one to pass."""
    if any(rival.verdict.outcome == "passed" for rival in weibull.rivals):
        return list(weibull.rivals)
    return list(models_below(lives, Tally.of(lives)))


def _shortage(failures: int, options: FitOptions) -> str:
    if failures >= (1 if options.shape else FEWEST_FAILURES):
        return ""
    if options.shape:
        return "the log has no failure of it, and even with a `shape` a life needs one"
    have = f"only {counted(failures, 'failure')}" if failures else "no failure"
    return f"the log has {have} of it, and a life needs {FEWEST_FAILURES}, or 1 with a known `shape` in the costs"


def _as_column(name: str, value: str) -> str:
    return f"`{name}: {value}`" if name in ("dist", "shape", "repair") else f"--{name} {value}"
