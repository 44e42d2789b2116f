"""`check` where everything differs. Time and memory should stay in step with the input."""

import json
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

from common import GLONAV, Process, best, row, table
from records import days_of_rinex

import glonav

RIVALS = 2000


def rivals(rinex: Path, first_tau: float, path: Path) -> Path:
    """Writes many records of one satellite and epoch, each with a tau of its own."""
    glonav.read(rinex).write(path)
    record = json.loads(path.read_text().partition("\n")[0])
    lines = [json.dumps(record | {"tau": first_tau + number * 2**-28}) + "\n" for number in range(RIVALS)]
    path.write_text("".join(lines))
    return path


def measure(work: str, source: Path, reference: Path) -> None:
    check = Process(GLONAV, "check", source, "--against", reference, status=1)
    (seconds,) = best(check, rounds=3)
    row(work, f"{seconds:.1f} s", f"{check.megabytes:.0f} MB")


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        table("`check` of", "time", "memory")
        for days, span in (1, "a day"), (10, "10 days"):
            ours, theirs = (days_of_rinex(days, folder, seed) for seed in (0, 1))
            measure(f"{span} of RINEX against that of other satellites", ours, theirs)

        # The golden files in a folder are read as another decoder's records.
        (folder / "others").mkdir()
        for number in 1, 2:
            rivals(ours, number * 1e-4, folder / "others" / f"{number}.jsonl")
        source = rivals(ours, 0.0, folder / "rivals.jsonl")
        measure(f"{RIVALS:,} records of one t_b against {2 * RIVALS:,} others", source, folder / "others")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
