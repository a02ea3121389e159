"""The condition of a machine today: when its parts were last renewed, and what an inspection saw."""
