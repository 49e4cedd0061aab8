"""Outputs that cannot be resumed, and so are written whole or not at all."""

import gzip
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError

_LINES_AT_ONCE = 100


def in_chunks(lines: Iterator[str]) -> Iterator[bytes]:
    while chunk := list(islice(lines, _LINES_AT_ONCE)):
        yield "".join(f"{line}\n" for line in chunk).encode()


def write_whole(path: Path | None, chunks: Iterable[bytes], *, overwrite: bool) -> None:
    """Without a path, to standard output. A name that ends in .gz is compressed."""
    if path is None:
        _write(sys.stdout.buffer, chunks)
        return
    if path.name.lower().endswith(".gz"):
        chunks = (gzip.compress(chunk, 6, mtime=0) for chunk in chunks)
    try:
        if path.exists() and not path.is_file():
            with path.open("wb") as device:
                _write(device, chunks)
        elif path.exists() and not overwrite:
            raise InputError(f"{path} exists; replace it with --overwrite")
        else:
            _replace(path.resolve(), chunks)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _replace(path: Path, chunks: Iterable[bytes]) -> None:
    with tempfile.TemporaryDirectory(prefix=".pyrecover-", dir=path.parent) as folder:
        with (draft := Path(folder, "draft")).open("wb") as file:
            _write(file, chunks)
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)


def _write(file: BinaryIO, chunks: Iterable[bytes]) -> None:
    for chunk in chunks:
        file.write(chunk)
        file.flush()
