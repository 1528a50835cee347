"""Making and saving a figure."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from stokesref.errors import InputError
from stokesref.files import PathLike, atomic_path, check_writable

FORMATS = (".png", ".svg", ".pdf")


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] | None = None, **options: Any
) -> tuple[Figure, Any]:
    figure = Figure(figsize=size or (1 + 4.2 * columns, 0.6 + 3.2 * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def check_figure_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in {', '.join(FORMATS)}")
    check_writable(path)


def save_figure(figure: Figure, path: PathLike) -> None:
    check_figure_path(path)
    with atomic_path(path) as temporary:
        figure.savefig(temporary, dpi=110)
