"""Exact analysis of fault trees.

    keys → tree → logic → modules → ordering → building → diagram → importance, cut_sets
         → engine → supervision → analysis

From `logic` to `supervision`, no library but the standard one and relibmss is imported, and nothing is imported here,
so that the child process of a large tree starts at once. NumPy is loaded only for a tree with lifetimes.
"""
