"""All five promises: a verdict for the system, and on the first two for each satellite."""

from glonav.files.dataset import Dataset
from glonav.files.expanding import Input
from glonav.navigation import Navigation, dataset_of, read
from glonav.records.kinds import TIME
from glonav.records.names import slot_of
from glonav.records.table import Table
from glonav.reporting.precise import read_precise
from glonav.reporting.promises.clock import clock_promises
from glonav.reporting.promises.stability import NEEDS_PRECISE_CLOCKS, stability_promises
from glonav.reporting.promises.terms import CLOCK_ACCURACY, STABILITY, Promise, Terms
from glonav.reporting.promises.time_words import gps_promise, offset_promise, utc_promise

_CLOCK_NEEDS_PRECISE_CLOCKS = "the broadcast does not show it broken, and only precise clocks could show it kept"


def promises(source: Input | Navigation, precise: Input | None = None) -> tuple[Promise, ...]:
    """The verdict on each of the system's five promises. Those on a clock are followed by each satellite's own.

    `precise` is one or more SP3 files. Without them a clock can only be shown broken, and its stability is unknown.
    """
    nav = source if isinstance(source, Navigation) else read(source)
    dataset = dataset_of(nav)
    states = None if precise is None else read_precise(precise, dataset.leaps)
    return judge_promises(dataset, states)


def judge_promises(dataset: Dataset, precise: Table | None) -> tuple[Promise, ...]:
    """Give the rows of `promises`, from precise states that have been read already."""
    clocks = clock_promises(dataset, precise)
    slots = [slot_of(row.sat) for row in clocks if row.sat]
    stabilities = stability_promises(slots, precise)
    is_measured = precise is not None
    times = dataset.tables[TIME]
    return (
        _of_the_system(CLOCK_ACCURACY, clocks, None if is_measured else _CLOCK_NEEDS_PRECISE_CLOCKS),
        *clocks,
        _of_the_system(STABILITY, stabilities, None if is_measured else NEEDS_PRECISE_CLOCKS),
        *stabilities,
        utc_promise(times),
        offset_promise(times),
        gps_promise(times),
    )


def _of_the_system(terms: Terms, rows: list[Promise], lack: str | None) -> Promise:
    """One satellite breaks a promise, and only all keep it. `lack` is why it cannot be kept, where that is plain."""
    if not rows:
        return terms.row("unknown", None, "the input has no satellite's clock")
    broken = [row for row in rows if row.verdict == "broken"]
    kept = [row for row in rows if row.verdict == "kept"]
    counts = f"kept by {len(kept)} of {len(rows)} satellites, unknown for {len(rows) - len(kept) - len(broken)}"
    if broken:
        names = ", ".join(str(row.sat) for row in broken)
        return terms.row("broken", _largest(broken), f"broken by {names}; {counts}")
    if len(kept) == len(rows):
        return terms.row("kept", _largest(kept), counts)
    return terms.row("unknown", None, lack or counts)


def _largest(rows: list[Promise]) -> float:
    return max(row.value for row in rows if row.value is not None)
