import os
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from pyrecover.cli.main import main

# Test processes fill the cores, and further threads would only wait for each other. numpy is not loaded yet.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def unwrapped(monkeypatch):
    """Text wraps at COLUMNS, which pytest-xdist sets."""
    monkeypatch.delenv("COLUMNS", raising=False)


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process, where a traceback would fail the test."""

    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as ending:
            status = ending.code
        return Outcome(status, *capsys.readouterr())

    return run
