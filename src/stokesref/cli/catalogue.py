"""stokesref catalogue"""

from __future__ import annotations

import json
import re
import textwrap
from typing import TYPE_CHECKING, Any

import click

from stokesref.cli.output import json_option, print_json, print_table, split_assignments

if TYPE_CHECKING:
    from stokesref.classical import Entry
    from stokesref.problem import Quantity, Result

WIDTH = 100


@click.command("catalogue", short_help="The classical solutions, to any precision.")
@click.argument("name", required=False)
@click.argument("assignments", nargs=-1, metavar="[KEY=VALUE]...")
@click.option("--digits", type=int, help="Significant digits wanted.  [default: float64]")
@click.option(
    "--point",
    "points",
    type=(str, str, str),
    multiple=True,
    metavar="X Y Z",
    help="Also give the fluid's velocity and pressure here. May be repeated.",
)
@json_option
def command(
    name: str | None,
    assignments: tuple[str, ...],
    digits: int | None,
    points: tuple[tuple[str, str, str], ...],
    as_json: bool,
) -> None:
    """List the classical solutions, or evaluate and describe the one called NAME.

    A value is a decimal, a fraction or a list, as in gap=0.1, gap=1/3 or gap=[0.1,0.2]. NAME alone
    describes an entry that needs a parameter.
    """
    from stokesref.classical import ENTRIES, catalogue, find_entry
    from stokesref.problem.result import SCHEMA

    if name is None:
        if digits is not None or points:
            raise click.UsageError("--digits and --point need the name of an entry")
        if as_json:
            print_json({"schema": SCHEMA, "entries": [e.to_dict() for e in ENTRIES.values()]})
        else:
            print_table(["name", "solution"], [(e.name, e.summary) for e in ENTRIES.values()])
        return
    entry = find_entry(name)
    parameters = {key: _listed(key, text) for key, text in split_assignments(assignments).items()}
    if "digits" in parameters or "points" in parameters:
        raise click.UsageError("digits and points are options: write --digits N or --point X Y Z")
    if points:
        parameters["points"] = points
    asked = parameters or digits is not None or all(p.default is not None for p in entry.parameters)
    result = catalogue(name, digits=digits, **parameters) if asked else None
    if as_json:
        print_json(
            (result.to_dict() if result else {"schema": SCHEMA}) | {"entry": entry.to_dict()}
        )
    else:
        _print_entry(entry, result)


def _listed(key: str, text: str) -> Any:
    """A value or nested lists of them, each still text so that no digit is lost."""
    quoted = re.sub(r"[^\[\],\s]+", lambda word: json.dumps(word[0]), text)
    try:
        return json.loads(quoted if text.startswith("[") or "," not in text else "")
    except (ValueError, RecursionError):
        raise click.UsageError(f"{key} must be a number like 0.5 or a list like [1,2]") from None


def _print_entry(entry: Entry, result: Result | None) -> None:
    click.echo(f"{entry.name}: {entry.summary}\n")
    if result is not None:
        rows = [row for name, q in result.quantities.items() for row in _rows(name, q)]
        print_table(["quantity", "value", "error"], rows)
        click.echo()
    print_table(["quantity", "meaning"], entry.quantities.items())
    if entry.parameters:
        click.echo()
        print_table(
            ["parameter", "range", "default", "meaning"],
            [(p.name, p.range, p.spelt_default, p.meaning) for p in entry.parameters],
        )
    click.echo()
    for label in ("definition", "normalisation", "signs", "source", "second_route"):
        text = f"{label.replace('_', ' ').capitalize()}: {getattr(entry, label)}"
        click.echo(textwrap.fill(text, WIDTH, subsequent_indent="  "))


def _rows(name: str, quantity: Quantity) -> list[tuple[str, str, str]]:
    """A line for each row of floats, or for each long number."""
    import numpy as np

    if quantity.exact is None:
        values = np.atleast_1d(quantity.value)
        cells = np.char.mod("% .15g", values).reshape(-1, values.shape[-1])
        widths = np.char.str_len(cells).max(axis=0)
        lines = [
            (name * (n == 0), "  ".join(map(str.ljust, r, widths))) for n, r in enumerate(cells)
        ]
    else:
        lines = [
            (f"{name}{list(index) or ''}", text if text[0] == "-" else f" {text}")
            for index, text in np.ndenumerate(np.array(quantity.exact, dtype=object))
        ]
    return [(*line, f"{quantity.error:.1e}" * (n == 0)) for n, line in enumerate(lines)]
