"""What the library's functions do: solve, evaluate, fit and analyse a fault tree."""
