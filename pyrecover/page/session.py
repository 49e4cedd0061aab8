"""What the server holds for its pages: the workers, the time limit, and the files that were uploaded."""

import re
import secrets
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from ..errors import InputError
from . import collection
from .workers import Workers

T = TypeVar("T")
MOST_UPLOAD_MB = 50
_GRACE_SECONDS, _SECONDS_TO_LOAD = 5, 600


class Session:
    def __init__(self, seconds: float) -> None:
        self.seconds, self.workers = seconds, Workers()
        self._folder = TemporaryDirectory(prefix="pyrecover-")
        #: By keys that only the page which sent them knows. They stay until the server stops.
        self._paths: dict[str, str] = {}

    def run(self, lane: object, task: Callable[..., T], *arguments: Any, patience: float = 1) -> T:
        """`patience` is the number of time limits that the task may take."""
        return self.workers.run(lane, patience * self.seconds + _GRACE_SECONDS, task, self.seconds, *arguments)

    def without_folder(self, text: str) -> str:
        return re.sub(rf"{re.escape(self._folder.name)}.\w+.", "", text)

    def new_file(self, name: str) -> str:
        """Its key."""
        (folder := Path(self._folder.name, key := secrets.token_hex(8))).mkdir()
        self._paths[key] = str(folder / (re.sub(r"[^\w.-]|^\.", "_", name)[-60:] or "file"))
        return key

    def path(self, key: str) -> str:
        if key not in self._paths:
            raise InputError("the file is no longer held; open it again")
        return self._paths[key]

    def collection(self, lane: object, paths: list[str]) -> dict[str, Any]:
        key = self.new_file("results.sqlite")
        return self.workers.run(lane, _SECONDS_TO_LOAD, collection.build, paths, self.path(key)) | {"key": key}

    def close(self) -> None:
        self.workers.close()
        self._folder.cleanup()
