"""From a plant's log to its dated plan: a life for each type of part, each part's age, and a fleet's schedule."""

from optim.plant.answer import PlantPlan
from optim.plant.planning import plan

__all__ = ["PlantPlan", "plan"]
