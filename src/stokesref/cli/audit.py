"""stokesref audit"""

from __future__ import annotations

import sys
import textwrap
from collections import Counter
from typing import TYPE_CHECKING

import click

from stokesref.cli.output import json_option, print_json, print_table, progress_display

if TYPE_CHECKING:
    from stokesref.audit.entry import Finding


@click.command("audit", short_help="Check Olla's paper, equation by equation.")
@click.argument("equation", required=False)
@json_option
def command(equation: str | None, as_json: bool) -> None:
    """Check each equation and claim of Olla's paper against independent evidence.

    With EQUATION, such as 2.9a, 5.11, A5 or B17, check and show that one alone. The equations after
    (B18) are counted in order of appearance: B23 is the sum of the two images, B25 the exact lift
    and B26 the lift of one wall.

    Exits with 1 if neither the printed form nor our correction agrees with the evidence.
    """
    from stokesref.audit.entry import check, entries, select

    with progress_display() as progress:
        findings = check(entries() if equation is None else select(equation), progress)
    if as_json:
        print_json({"schema": 1, "equations": [finding.to_dict() for finding in findings]})
    elif equation is None:
        _print_summary(findings)
    else:
        click.echo("\n\n".join(map(_description, findings)))
    failed = [finding.entry.label for finding in findings if finding.status == "failed"]
    if failed:
        click.echo(f"error: the evidence contradicts the audit of {', '.join(failed)}", err=True)
        sys.exit(1)


def _print_summary(findings: list[Finding]) -> None:
    rows = [(f.entry.label, f.status + " *" * f.changes_results, f.entry.title) for f in findings]
    print_table(("equation", "status", "subject"), rows)
    counts = Counter(finding.status for finding in findings)
    click.echo("\n" + ", ".join(f"{status}: {count}" for status, count in sorted(counts.items())))
    click.echo("* changes a result of the paper. `stokesref audit EQUATION` shows one entry.")


def _description(finding: Finding) -> str:
    record = finding.to_dict()
    gaps = f"printed {finding.printed_mismatch:.0e}"
    if finding.status in ("corrected", "failed"):
        gaps += f", right form {finding.right_mismatch:.0e}"
    forms = {"As printed": "printed", "Right form": "right", "Also checked": "further"}
    prose = {
        "Cause": record["cause"],
        "Inherited from": ", ".join(record["inherits"]),
        "Downstream": record["downstream"],
        "Note": record["note"],
        "Evidence": record["evidence"],
        "Relative mismatch": f"{gaps}; the tolerance is {record['tolerance']:.0e}.",
    }
    parts = [click.style(f"{finding.entry.label} {finding.status}: {record['title']}", bold=True)]
    parts += [
        f"{heading}:\n{textwrap.indent(record[key], '    ')}"
        for heading, key in forms.items()
        if record[key]
    ]
    parts += [textwrap.fill(f"{heading}: {text}", 100) for heading, text in prose.items() if text]
    return "\n\n".join(parts)
