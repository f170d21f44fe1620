"""Read an item table from a file, as people save it."""

import gc
import os
import warnings
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import compress, islice
from typing import Any, BinaryIO

import numpy as np

from . import _sheet
from ._cells import NumberReader, quoted
from ._columns import TableError, locate
from ._delimited import read_delimited
from ._rows import Rows, idle_cells, parse_rows
from ._sheet import Sheet, refuse_bytes, refuse_rows

Note = Callable[[str], None]
# Rows held as text at one time. Each model family in a block is solved as a batch.
BLOCK = 50_000
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    b"\x1f\x8b": "a compressed file",
    b"%PDF": "a PDF",
}


def open_sheet(
    stream: BinaryIO, *, encoding: str | None, title: str | None, note: Note
) -> Sheet:
    """Return the table in a file, whose contents, not its name, give its format."""
    if stream.seekable():
        start = stream.tell()
        refuse_bytes(stream.seek(0, os.SEEK_END))
        stream.seek(start)
    data = stream.read(_sheet.MAX_BYTES + 1)
    refuse_bytes(len(data))
    if not data or data.isspace():
        raise TableError("the file is empty")
    for start_, kind in _FOREIGN.items():
        if data.startswith(start_):
            raise TableError(f"this is {kind}: save it as plain xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        from ._workbook import read_workbook  # openpyxl is slow to import

        with _quiet():
            return read_workbook(data, title, note)
    if title is not None:
        raise TableError("--sheet is for xlsx files, and this is text")
    return read_delimited(data, encoding, note)


@contextmanager
def _quiet() -> Iterator[None]:
    """Silence openpyxl's remarks on styles and extensions, which we do not use."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        yield


@contextmanager
def _no_collection() -> Iterator[None]:
    """Pause the garbage collector, which would scan every row again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _filled(cells: Sequence[Any]) -> bool:
    return any(str(cell).strip() for cell in cells)


def _square(rows: list[Any], width: int, delimited: bool) -> dict[int, str]:
    """Give all rows the header's width, and return the faults of overlong ones."""
    lengths = Counter(map(len, rows))
    faults: dict[int, str] = {}
    if set(lengths) == {width}:
        return faults
    # A delimiter that ends most lines is a habit. On one line, it may be a shift.
    usual = max(width, min(lengths, key=lambda length: (-lengths[length], length)))
    for at, cells in enumerate(rows):
        if delimited and (len(cells) > usual or _filled(cells[width:])):
            faults[at] = (
                f"has {len(cells)} cells but the header has {width}; put quotes "
                "around any cell that holds the delimiter"
            )
        rows[at] = cells[:width] + [""] * (width - len(cells))
    return faults


def read_rows(
    sheet: Sheet,
    wanted: Sequence[str],
    *,
    decimal: str | None,
    ignore: Collection[str],
    note: Note,
    progress: Callable[[int], object],
) -> list[Rows]:
    """Return all the sheet's items in blocks, and note whatever was assumed."""
    found, unknown = locate(sheet.header, wanted, ignore)
    if unknown:
        note(f"ignored columns: {', '.join(map(quoted, unknown))}")
    fix = "pass --decimal point or --decimal comma"
    reader = NumberReader(decimal, usual=sheet.usual_point, fix=fix)
    width, last = len(sheet.header), max(found.values())
    nameless = [at for at, name in enumerate(sheet.header) if not str(name).strip()]
    blocks: list[Rows] = []
    short: list[int] = []
    unnamed: set[int] = set()
    seen = items = 0
    with _quiet():
        while True:
            with _no_collection():
                rows: list[Any] = []
                while len(rows) < BLOCK and (some := list(islice(sheet.rows, 1000))):
                    rows += some
                    progress(len(some))
                if not rows:
                    break
                kept = [bool(r and str(r[0]).strip()) or _filled(r) for r in rows]
                places = np.flatnonzero(kept) + sheet.header_row + seen + 1
                refuse_rows(seen := seen + len(rows))
                if not (rows := list(compress(rows, kept))):
                    continue
                cut = [at for at, cells in enumerate(rows) if len(cells) <= last]
                if not sheet.delimited:
                    unnamed.update(
                        at for r in rows for at in range(width, len(r)) if r[at] != ""
                    )
                misshapen = _square(rows, width, sheet.delimited)
                columns = list(zip(*rows, strict=True))
                del rows
            unnamed.update(at for at in nameless if _filled(columns[at]))
            cells = {name: columns[at] for name, at in found.items()}
            block = parse_rows(cells, places, reader, before=items, misshapen=misshapen)
            del cells, columns
            short += [places[at] for at in cut if at not in block.faults]
            blocks.append(block)
            items += len(block)
    if not blocks:
        raise TableError(f"no items below the header in row {sheet.header_row}")
    if unnamed:
        positions = ", ".join(str(at + 1) for at in sorted(unnamed))
        note(f"ignored columns with no header, at position {positions}")
    if short:
        more = f" and {len(short) - 1:,} more" if len(short) > 1 else ""
        note(f"cells missing from the end of row {short[0]}{more} were read as blank")
    if reader.grouped:
        note(
            "read {!r} as {}, going by the decimal mark of other cells; if that is "
            "wrong, pass --decimal".format(*reader.grouped)
        )
    for text in idle_cells(blocks):
        note(text)
    return blocks
