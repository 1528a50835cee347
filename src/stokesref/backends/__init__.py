"""The series route: one interface, in exact or in floating-point arithmetic."""

from stokesref.backends.backend import Backend, NumericBackend, SymbolicBackend

__all__ = ["Backend", "NumericBackend", "SymbolicBackend"]
