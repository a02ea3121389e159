"""The random forest that turns a reading into the probability of a fault."""

import os

import numpy as np

from formulations.numerics.arrays import Floats, Mask, Singles

TREES = 100
# Neighbouring readings say much the same, so a tree loses little by seeing a sample, and its time and size are bounded.
READINGS_PER_TREE = 10_000
_WORTH_THREADS = 2_000
_SCALE_POINTS = 10_000


class Forest:
    """Trained when made. The same readings always give the same forest; NaN stands for an empty cell."""

    def __init__(self, values: Floats, positive: Mask) -> None:
        from sklearn.ensemble import RandomForestClassifier

        self._scales = [_scale(column) for column in values.T]
        self._trees = RandomForestClassifier(
            TREES,
            min_samples_leaf=3,
            max_samples=min(len(values), READINGS_PER_TREE),
            n_jobs=min(os.cpu_count() or 1, 4) if len(values) > _WORTH_THREADS else 1,
            random_state=0,
        ).fit(self._ranks(values), positive)
        self._trees.n_jobs = 1  # threads would add up the votes in any order, and change the last digit

    def probabilities(self, values: Floats) -> Floats:
        """(votes + ½) / (trees + 1). Never 0 or 1, so a threshold of 0 always alarms and one of 1 never does."""
        share = self._trees.predict_proba(self._ranks(values)) @ self._trees.classes_.astype(float)
        return (share * TREES + 0.5) / (TREES + 1)

    @property
    def importance(self) -> Floats:
        """Each sensor's share of the decrease in impurity."""
        return self._trees.feature_importances_

    def _ranks(self, values: Floats) -> Singles:
        """Trees work in single precision and take values within 1e-7 as equal; ranks are the same in any units."""
        ranks = np.empty(values.shape, np.float32)
        for index, scale in enumerate(self._scales):
            # Rounded, so that a value halfway between two others falls on the same side of a split in any units.
            ranks[:, index] = np.interp(values[:, index], scale, np.arange(len(scale))).round(2)
        return ranks


def _scale(column: Floats) -> Floats:
    """Distinct values in order, thinned where there are very many."""
    known = np.unique(column[~np.isnan(column)])
    if not len(known):
        return np.zeros(1)
    return known[np.linspace(0, len(known) - 1, min(len(known), _SCALE_POINTS)).round().astype(int)]
