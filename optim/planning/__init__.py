"""Putting a plan to work: `schedule` dates its jobs, and `decide` says what to do at one inspection."""

from optim.planning.deciding import decide
from optim.planning.scheduling import Schedule, schedule

__all__ = ["Schedule", "decide", "schedule"]
