"""The mathematics: one module or package a problem kind, and what kinds share."""
