"""Leaving a host program as it was found."""
