"""Fault trees in our own notation and in Open-PSA."""
