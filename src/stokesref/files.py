"""Reading text as users save it, and writing files whole or not at all."""

import codecs
import csv
import io
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from stokesref.errors import InputError

PathLike = str | os.PathLike[str]

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(data: bytes, name: str) -> str:
    """Text with no byte-order mark and with plain newlines, whatever saved it."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name}: is not valid {encoding.upper()}; is it cut short?") from None
        # Code pages agree on ASCII, which holds every key and number that we read.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{name}: is not a text file")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(path: PathLike, *, limit: int) -> bytes:
    """The contents of a file of at most `limit` bytes."""
    data = bytearray()
    try:
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            # In pieces: one read would reserve the whole limit, and a pipe has no size.
            while not too_large and (piece := file.read(2**20)):
                data += piece
                too_large = len(data) > limit
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if too_large:
        raise InputError(f"{path}: is larger than the limit of {limit / 2**20:g} MiB")
    return bytes(data)


def read_text(path: PathLike, *, limit: int = 2**20) -> str:
    return decode(read_bytes(path, limit=limit), str(path))


def check_writable(path: PathLike, *, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse an output path now, rather than after a long computation."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot be written: there is no folder {target.parent}")
    if any(target.resolve() == Path(name).resolve() for name in inputs):
        raise InputError(f"{path}: cannot be written: it is an input of this command")


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A temporary path to write to, which replaces `path` if the block succeeds."""
    check_writable(path)
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            yield target  # a device or a pipe must not be replaced
            return
        target = target.resolve()
        temporary = target.with_name(f".{target.stem}.{secrets.token_hex(4)}{target.suffix}")
        try:
            yield temporary
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def write_text(path: PathLike, text: str) -> None:
    with atomic_path(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def _cell(value: object) -> object:
    if isinstance(value, float):
        return repr(float(value))
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value  # a spreadsheet would run it as a formula
    return value


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """A table as CSV: floats to every digit, and text that a spreadsheet keeps as text."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return buffer.getvalue()


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    write_text(path, csv_text(header, rows))
