"""The entries of the audit, read from statements/, and the check that gives each its status."""

import difflib
import inspect
import re
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module, resources
from typing import Any, Literal

from stokesref.audit.formula import Facts, mismatch, parse
from stokesref.errors import InputError, shown
from stokesref.progress import Progress

Status = Literal["holds", "corrected", "definition", "failed"]

PARTS = ("section_2", "section_3", "section_4", "section_5", "appendix_a", "appendix_b")

# The least accurate evidence (differences of direct solutions, and tables of eight digits) is
# good to 5e-8; the smallest slip found is above 1e-4.
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Entry:
    """One equation or claim.

    `fixes` are pairs of (printed text, right text); they turn the printed form into the right one.
    `further` holds statements that the paper does not make; they must pass too.
    `evidence` names a function of the evidence package, whose docstring says what it does.
    """

    label: str
    title: str
    evidence: str
    printed: str
    definition: bool = False
    note: str = ""
    further: str = ""
    fixes: tuple[tuple[str, str], ...] = ()
    inherits: tuple[str, ...] = ()
    cause: str = ""
    downstream: str = ""
    changes_results: bool = False

    @property
    def kind(self) -> Literal["equation", "claim"]:
        return "claim" if "-" in self.label else "equation"

    @property
    def right(self) -> str:
        form = self.printed
        for wrong, right in self.fixes:
            form = form.replace(wrong, right)
        return form

    @property
    def verified(self) -> str:
        """All that must agree with the evidence."""
        return f"{self.right}\n{self.further}".strip()

    @property
    def method(self) -> str:
        return " ".join((inspect.getdoc(self._witness) or "").split())

    @property
    def facts(self) -> Facts:
        return self._witness()

    @property
    def _witness(self) -> Callable[[], Facts]:
        module, name = self.evidence.split(".")
        witness: Callable[[], Facts]
        witness = getattr(import_module(f"stokesref.audit.evidence.{module}"), name)
        return witness

    def mismatch(self, form: str) -> float:
        return mismatch(map(parse, lines(form)), self.facts)

    def check(self) -> "Finding":
        return Finding(self, self.mismatch(self.printed), self.mismatch(self.verified))


@dataclass(frozen=True)
class Finding:
    """How far the printed form, and the form held to be right, lie from the evidence."""

    entry: Entry
    printed_mismatch: float
    right_mismatch: float

    @property
    def status(self) -> Status:
        if self.right_mismatch > TOLERANCE:
            return "failed"
        if self.printed_mismatch > TOLERANCE:
            return "corrected"
        return "definition" if self.entry.definition else "holds"

    @property
    def changes_results(self) -> bool:
        return self.status == "corrected" and self.entry.changes_results

    def to_dict(self) -> dict[str, Any]:
        entry, corrected = self.entry, self.status == "corrected"
        return {
            "equation": entry.label,
            "status": self.status,
            "kind": entry.kind,
            "title": entry.title,
            "printed": entry.printed,
            "right": entry.right if corrected else None,
            "further": entry.further or None,
            "inherits": list(entry.inherits),
            "cause": entry.cause if corrected else None,
            "downstream": entry.downstream if corrected else None,
            "changes_results": self.changes_results,
            "note": entry.note or None,
            "evidence": entry.method,
            "printed_mismatch": self.printed_mismatch,
            "right_mismatch": self.right_mismatch,
            "tolerance": TOLERANCE,
        }


def check(chosen: Sequence[Entry], progress: Progress | None = None) -> list[Finding]:
    findings = []
    for done, entry in enumerate(chosen):
        if progress:
            progress(done / len(chosen), f"checking {entry.label}")
        findings.append(entry.check())
    return findings


def lines(form: str) -> list[str]:
    """The statements of a form; an indented line continues the one above."""
    return re.split(r"\n(?! )", form)


@cache
def entries() -> tuple[Entry, ...]:
    """Every entry, in the order of the paper."""
    folder = resources.files("stokesref.audit") / "statements"
    parts = [tomllib.loads((folder / f"{part}.toml").read_text("utf-8")) for part in PARTS]
    return tuple(_entry(label, table) for part in parts for label, table in part.items())


def _entry(label: str, table: dict[str, Any]) -> Entry:
    fields: dict[str, Any] = dict(table, inherits=tuple(table.get("inherits", ())))
    for form in ("printed", "further"):
        fields[form] = table.get(form, "").strip()
    fields["fixes"] = tuple((wrong, right) for wrong, right in table.get("fixes", ()))
    for prose in ("note", "cause", "downstream"):
        fields[prose] = " ".join(table.get(prose, "").split())
    return Entry(label, **fields)


def select(label: str) -> list[Entry]:
    """The entry that a reader means by a label such as `(b17)`; `2.9` gives 2.9a and 2.9b."""
    known = {entry.label.lower(): entry for entry in entries()}
    wanted = label.strip().strip("()").lower()
    found = [known[key] for key in (wanted, wanted + "a", wanted + "b") if key in known]
    if found:
        return found
    close = [known[key].label for key in difflib.get_close_matches(wanted[:40], known)]
    hint = f"did you mean {' or '.join(close)}?" if close else "`stokesref audit` lists them"
    raise InputError(f"no equation or claim is labelled {shown(label)}; {hint}")
