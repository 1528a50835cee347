"""Checking other codes against the reference values."""

from stokesref.verify.comparison import assert_agrees, compare

__all__ = ["assert_agrees", "compare"]
