"""The output file of a batch: never overwritten unasked, and resumable wherever it broke off."""

import csv
import gzip
import json
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from ..errors import InputError
from .table import COLUMNS, EARLIER_COLUMNS, csv_line, read_csv_row

_BLOCK = 1 << 16


class Output:
    """Lines go out a chunk at a time, as one gzip member if compressed, so only the last can be torn."""

    def __init__(
        self, path: Path | None, format: str | None = None, *, resume: bool = False, overwrite: bool = False
    ) -> None:
        self.path = path
        name = path.name.lower() if path else ""
        self.compressed = name.endswith(".gz")
        self.is_csv = format == "csv" or (format is None and name.removesuffix(".gz").endswith(".csv"))
        self._intact = 0
        self.columns: tuple[str, ...] = COLUMNS * self.is_csv
        self._resuming = resume
        if resume and (overwrite or not path):
            raise InputError("--resume needs an output file, given with -o, and excludes --overwrite")
        self._file: BinaryIO = self._open(path, resume, overwrite) if path else sys.stdout.buffer

    @staticmethod
    def _open(path: Path, resume: bool, overwrite: bool) -> BinaryIO:
        try:
            is_device = path.exists() and not path.is_file()
            file: BinaryIO = open(path, "ab+" if resume else "ab" if overwrite or is_device else "xb", buffering=0)  # noqa: SIM115
        except FileExistsError:
            raise InputError(f"{path} exists; replace it with --overwrite, or continue it with --resume") from None
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None
        if not is_device:
            _lock(file, path)
            if overwrite:
                file.truncate(0)
        return file

    def earlier_results(self) -> Iterator[dict[str, Any]]:
        """What an earlier run wrote whole. The file is left as it is until `start`."""
        if not self._resuming:
            return
        for number, line in enumerate(self._whole_lines(), 1):
            try:
                if self.is_csv and number == 1 and line.decode() in map(csv_line, (COLUMNS, *EARLIER_COLUMNS)):
                    self.columns = tuple(line.decode().split(","))
                    continue
                result = read_csv_row(line.decode(), self.columns) if self.is_csv else json.loads(line)
                result["fingerprint"], result["verdict"]
            except (ValueError, LookupError, TypeError, csv.Error):
                raise InputError(f"cannot resume {self.path}: its line {number} is not a result of a batch") from None
            yield result

    def _whole_lines(self) -> Iterator[bytes]:
        assert self.path is not None
        with self.path.open("rb") as file:
            if self.compressed:
                yield from self._whole_members(file)
                return
            for line in file:
                if line.endswith(b"\n"):
                    self._intact += len(line)
                    yield line[:-1]
                elif not self._intact:
                    self._require_start(line, b"source,line," if self.is_csv else b'{"format":')

    def _whole_members(self, file: BinaryIO) -> Iterator[bytes]:
        self._require_start(file.read(2), b"\x1f\x8b")
        while True:
            file.seek(self._intact)
            member, text = zlib.decompressobj(wbits=31), b""
            try:
                while not member.eof and (block := file.read(_BLOCK)):
                    text += member.decompress(block)
            except zlib.error:
                raise InputError(f"cannot resume {self.path}: it is damaged after byte {self._intact}") from None
            if not member.eof:
                return
            self._intact = file.tell() - len(member.unused_data)
            yield from text.splitlines()

    def _require_start(self, start: bytes, expected: bytes) -> None:
        if not (start.startswith(expected) or expected.startswith(start)):
            raise InputError(f"cannot resume {self.path}: it is not the output of a batch")

    def start(self) -> None:
        if self._resuming:
            self._file.truncate(self._intact)
        if self.is_csv and not self._intact:
            self.write_lines([csv_line(COLUMNS)])

    def write_lines(self, lines: list[str]) -> None:
        data = "\n".join([*lines, ""]).encode()
        pending = memoryview(gzip.compress(data, 6, mtime=0) if self.compressed else data)
        while pending:
            pending = pending[self._file.write(pending) :]
        self._file.flush()

    def __enter__(self) -> "Output":
        return self

    def __exit__(self, *_: object) -> None:
        if self.path:
            with self._file, suppress(OSError):
                os.fsync(self._file.fileno())


def _lock(file: BinaryIO, path: Path) -> None:
    """Two runs that resumed one file would double its results."""
    if sys.platform == "win32":
        return
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        raise InputError(f"{path} is being written by another run") from None
    except OSError:
        # Some network file systems have no locks.
        return
