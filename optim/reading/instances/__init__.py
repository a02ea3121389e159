"""From an instance file to a Problem, and from a saved plan to its decision."""
