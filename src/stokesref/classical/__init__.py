"""The classical route: closed forms and convergent series, in float64 or to any precision."""

from stokesref.classical.entry import Entry
from stokesref.classical.registry import ENTRIES, catalogue, find_entry

__all__ = ["ENTRIES", "Entry", "catalogue", "find_entry"]
