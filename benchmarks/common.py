"""Timing, and the inputs that the benchmarks share."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import glonav

GLONAV = shutil.which("glonav", path=Path(sys.executable).parent) or "glonav"
MB = 10**6


def captures() -> Path:
    if "GLONAV_CAPTURES" not in os.environ:
        sys.exit("set GLONAV_CAPTURES to the folder of real captures")
    return Path(os.environ["GLONAV_CAPTURES"])


class Process:
    """A command to be timed. `megabytes` is its highest peak memory so far, as GNU time sees it."""

    def __init__(self, *command, status: int = 0) -> None:
        self.command = list(map(str, command))
        self.status = status
        self.megabytes = 0.0

    def __call__(self) -> None:
        done = subprocess.run(["time", "-f", "%M", *self.command], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        if done.returncode != self.status:
            sys.exit(f"{self.command} failed: {done.stderr[-500:].decode(errors='replace')}")
        self.megabytes = max(self.megabytes, int(done.stderr.split()[-1]) * 1024 / MB)


def best(*works, rounds: int) -> list[float]:
    """The least seconds of each. They take turns, so that a machine whose speed drifts favours none."""
    os.sync()  # inputs that were just made would be written out meanwhile
    return list(map(min, zip(*([_seconds(work) for work in works] for _ in range(rounds)), strict=True)))


def _seconds(work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def repeated(data: bytes, size: float, path: Path) -> Path:
    with path.open("wb") as file:
        file.writelines(data for _ in range(max(round(size / len(data)), 1)))
    return path


def simulated(size: float, path: Path) -> Path:
    """All 24 satellites on L1: 385 bytes a second."""
    glonav.simulate(start="2023-12-28T00:00:00", duration=round(size / 385)).write(path)
    return path


def table(*headings: str) -> None:
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
