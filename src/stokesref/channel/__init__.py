"""Drift in a channel, and the motion that it leads to. See docs/drift.md."""

from stokesref.channel.law import drift
from stokesref.channel.plane import PhasePlane

__all__ = ["PhasePlane", "drift"]
