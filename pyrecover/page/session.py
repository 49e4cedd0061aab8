"""What the server holds for its pages: the workers, the time limit, and the files that were uploaded."""

import base64
import re
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from dash.exceptions import PreventUpdate

from ..errors import InputError
from .workers import Superseded, Workers

T = TypeVar("T")
MOST_UPLOAD_MB = 50
_GRACE_SECONDS, _MOST_KEPT = 5, 6


class Session:
    def __init__(self, seconds: float) -> None:
        self.seconds, self.workers = seconds, Workers()
        self._folder = TemporaryDirectory(prefix="pyrecover-")
        #: Uploaded files, and the rows of collections, by keys that only the page which sent them knows.
        self._kept: dict[str, Any] = {}

    def run(self, lane: object, task: Callable[..., T], *arguments: Any, patience: float = 1) -> T:
        """`patience` is the number of time limits that the task may take."""
        try:
            return self.workers.run(lane, patience * self.seconds + _GRACE_SECONDS, task, *arguments)
        except Superseded:
            raise PreventUpdate from None
        except InputError as error:
            raise InputError(self.without_folder(str(error))) from None

    def without_folder(self, text: str) -> str:
        return re.sub(rf"{re.escape(self._folder.name)}.\w+.", "", text)

    def keep(self, value: Any) -> str:
        self._kept[key := secrets.token_hex(8)] = value
        return key

    def kept(self, key: str | None) -> Any:
        if key not in self._kept:
            raise InputError("the file is no longer held; open it again")
        return self._kept[key]

    def saved(self, uploads: list[tuple[str, str]]) -> list[str]:
        """The paths of files that a browser sent, each as its name and a data URL."""
        (folder := Path(self._folder.name, secrets.token_hex(8))).mkdir()
        paths = []
        for name, url in uploads:
            content = base64.b64decode(url.partition(",")[2])
            if len(content) > MOST_UPLOAD_MB * 10**6:
                raise InputError(f"{name} has more than {MOST_UPLOAD_MB} MB; use the command line for it")
            paths.append(folder / (re.sub(r"[^\w.-]|^\.", "_", name)[-100:] or "file"))
            paths[-1].write_bytes(content)
        for old in sorted(Path(self._folder.name).iterdir(), key=lambda path: path.stat().st_mtime)[:-_MOST_KEPT]:
            shutil.rmtree(old)
        for key in list(self._kept)[:-_MOST_KEPT]:
            del self._kept[key]
        return list(map(str, paths))

    def close(self) -> None:
        self.workers.close()
        self._folder.cleanup()
