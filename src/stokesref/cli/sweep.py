"""stokesref sweep"""

import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import click

from stokesref.cli import options
from stokesref.cli.output import parse_value, progress_display, split_assignments
from stokesref.errors import InputError, shown


def _values(key: str, text: str) -> list[Any]:
    """START:STOP:COUNT, or values between commas."""
    from stokesref.problem.scalars import exact, finite, whole
    from stokesref.sweeps.run import MAX_ROWS

    if ":" not in text:
        values = parse_value(f"[{text}]")
        return values if isinstance(values, list) else [parse_value(v) for v in text.split(",")]
    parts = [parse_value(part) for part in text.split(":")]
    if len(parts) != 3:
        raise InputError(f"{key}: a range is START:STOP:COUNT, not {shown(text)}")
    # Exact steps give 0.3, where floats would give 0.30000000000000004.
    start, stop = (exact(finite(f"{key}: each end of the range", end)) for end in parts[:2])
    count = whole(f"{key}: the COUNT of START:STOP:COUNT", parts[2], 2, MAX_ROWS)
    return [float(start + (stop - start) * n / (count - 1)) for n in range(count)]


@click.command("sweep", short_help="Solve a case over a grid of its keys, into one table.")
@click.argument("case")
@click.argument("grid", nargs=-1, required=True, metavar="KEY=VALUES...")
@click.option("-o", "--output", required=True, metavar="FILE", help="The CSV table to write.")
@options.method_option
@options.tol_option
@options.order_option
@click.option("--workers", type=click.IntRange(1, 1024), help="Processes.  [default: one per core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@options.set_option
def command(
    case: str,
    grid: tuple[str, ...],
    output: str,
    workers: int | None,
    scheduler: str | None,
    settings: tuple[str, ...],
    **request: Any,
) -> None:
    """Solve the TOML file CASE at every combination of the values.

    VALUES is a list or START:STOP:COUNT, as in particle.radius=1,2 particle.centre.z=3:5:9.
    After an interruption, the same command goes on from the rows that are done.
    """
    from stokesref.sweeps import sweep
    from stokesref.sweeps.workers import dask_cluster, local_processes

    vary = {key: _values(key, text) for key, text in split_assignments(grid).items()}
    if workers and scheduler:
        raise InputError("--workers and --scheduler cannot both be given")
    pool: AbstractContextManager[Any] = nullcontext()
    if scheduler:
        pool = dask_cluster(scheduler)
    elif workers:
        pool = local_processes(workers)
    with (
        pool as executor,
        options.opened_case(case, settings) as problem,
        progress_display() as progress,
    ):
        table = sweep(problem, vary, output=output, executor=executor, progress=progress, **request)
    click.echo(f"{len(table['converged'])} rows in {output}")
    if not table["converged"].all():
        sys.exit(1)
