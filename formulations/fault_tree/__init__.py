"""Exact analysis of fault trees.

    keys → tree → modules → ordering → diagram → importance, cut_sets → analysis

From `modules` to `engine`, only the standard library and relibmss are imported, and nothing is imported here, so that
the child process of a large tree starts at once.
"""
