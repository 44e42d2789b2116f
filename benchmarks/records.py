"""Many records: time and memory on months of RINEX, beside the first release, which is taken from git history."""

import subprocess
import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

from common import GLONAV, MB, Process, best, row, table

import glonav

FIRST_RELEASE = "a90ec92"
RECORDS_A_DAY = 24 * 48


def days_of_rinex(days: int, folder: Path, seed: int = 0) -> Path:
    """One frame of each half hour is enough to make the record."""
    stream = glonav.simulate(start="2023-01-01", duration=days * 86400, seed=seed)
    path = folder / f"{days}-{seed}.rnx"
    glonav.read(b"".join(segment[: 24 + 24 * 5 * 32] for segment in stream._ubx())).write(path, rinex="3.05")
    return path


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.run(["git", "archive", FIRST_RELEASE, "glonav"], capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        released = "env", f"PYTHONPATH={folder}", sys.executable, "-P", "-m", "glonav"
        short, long, year = (days_of_rinex(days, folder) for days in (10, 100, 365))
        runs = [
            Process(*command, "convert", path, "-o", folder / "out.rnx")
            for command in ([GLONAV], released)
            for path in (short, long)
        ]
        _, ours, _, theirs = best(*runs, rounds=3)
        each = [
            (large.megabytes - small.megabytes) * MB / (90 * RECORDS_A_DAY) for small, large in (runs[:2], runs[2:])
        ]
        table("work", "glonav", "the first release", "ratio")
        row("`convert` of 100 days of RINEX", f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.1f}x")
        row("memory for each further record", *(f"{size:,.0f} bytes" for size in each), f"{each[1] / each[0]:.1f}x")
        Process(GLONAV, "convert", year, "-o", folder / "year.jsonl")()
        for reference, path in ("itself", year), ("its golden file", folder / "year.jsonl"):
            (seconds,) = best(check := Process(GLONAV, "check", year, "--against", path), rounds=1)
            row(f"`check` of a year against {reference}", f"{seconds:.1f} s, {check.megabytes:.0f} MB", "", "")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
