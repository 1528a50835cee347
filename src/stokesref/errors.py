"""The one family of exceptions, and the one warning."""

import difflib
import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class StokesrefError(Exception):
    """Base of every exception that the package raises on purpose."""


class InputError(StokesrefError, ValueError):
    """Bad input. The message is one line that names the cause."""


class StokesrefWarning(UserWarning):
    """A result lies outside its range of validity, or is short of the accuracy asked."""


def warn(message: str) -> None:
    """Issue a StokesrefWarning that points at the first caller outside the package."""
    package = os.path.dirname(__file__) + os.sep
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, StokesrefWarning, stacklevel=level)


def shown(value: object) -> str:
    """A user's value, quoted and short enough for a one-line message."""
    text = " ".join((repr(value) if isinstance(value, str) else str(value)).split())
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or all of them."""
    choices = list(known)
    close = difflib.get_close_matches(str(word)[:100].lower(), choices, n=1)
    return f"did you mean {close[0]!r}?" if close else f"expected one of {', '.join(choices)}"
