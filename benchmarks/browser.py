"""Starts `pyrecover explore` and opens it in Chromium."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright

LAPTOP = {"width": 1366, "height": 768}


@contextmanager
def explorer(*arguments: str) -> Iterator[Page]:
    command = [sys.executable, "-m", "pyrecover", "explore", "--no-browser", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(viewport=LAPTOP)
            page.goto(server.stdout.readline().strip())
            page.wait_for_selector("#verdict h2")
            yield page
        finally:
            server.terminate()
