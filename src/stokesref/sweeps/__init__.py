"""One case solved over a grid of its keys. See docs/sweeps.md."""

from stokesref.sweeps.run import sweep

__all__ = ["sweep"]
