"""Lives and wear from people's own records."""

from optim.api.fitting.life import fit_life
from optim.api.fitting.results import GroupedFits, LifeFit, WearFit
from optim.api.fitting.wear import fit_wear

__all__ = ["GroupedFits", "LifeFit", "WearFit", "fit_life", "fit_wear"]
