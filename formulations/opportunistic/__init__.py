"""Inspecting a machine of wearing components, and replacing some early while it is apart anyway."""

from formulations.opportunistic.problem import Opportunistic

__all__ = ["Opportunistic"]
