"""Many runs at once: solver comparisons and sensitivity sweeps, on one machine or a cluster."""

from optim.comparison.comparing import compare
from optim.comparison.comparison import Comparison
from optim.comparison.suites import suite
from optim.comparison.sweep_points import Sweep
from optim.comparison.sweeping import sweep

__all__ = ["Comparison", "Sweep", "compare", "suite", "sweep"]
