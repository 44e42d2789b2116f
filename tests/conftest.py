import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from glonav.cli import glonav

# As in the command: the products are too small to gain from threads. It must be set before NumPy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def captures():
    if not os.environ.get("GLONAV_CAPTURES"):
        pytest.skip("GLONAV_CAPTURES does not name the folder of real captures")
    return Path(os.environ["GLONAV_CAPTURES"]).resolve(strict=True)


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cli():
    """Runs a command in this process. A traceback fails the test."""

    def run(*words, stdin=None):
        result = CliRunner().invoke(glonav, [str(word) for word in words], input=stdin, catch_exceptions=False)
        return Ran(result.exit_code, result.stdout, result.stderr)

    return run
