"""Moved."""

NAME_HEADERS = ("Component", "Item", "Part", "Component name", "Item name", "Part name")
