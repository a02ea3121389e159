"""Exact analysis of fault trees.

    keys → tree → logic → modules → ordering → building → diagram → importance, cut_sets
         → engine → child → supervision → analysis

From `logic` to `child`, only the standard library and relibmss are imported, and nothing is imported here, so that
the child process of a large tree starts at once.
"""
