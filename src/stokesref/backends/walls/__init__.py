"""The lift from walls, and drift in a channel. See docs/drift.md."""

from stokesref.backends.walls.effects import WallEffects

__all__ = ["WallEffects"]
