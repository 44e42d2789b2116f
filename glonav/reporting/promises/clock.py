"""The promise on each satellite's clock: one verdict from all the evidence."""

from collections import Counter

from glonav.files.dataset import Dataset
from glonav.records.names import sat_name
from glonav.records.table import values_in
from glonav.reporting.precise import Measurement
from glonav.reporting.promises.broadcast_clocks import BroadcastClocks
from glonav.reporting.promises.measured_clocks import MeasuredClocks
from glonav.reporting.promises.terms import CLOCK_ACCURACY, Promise, not_kept, severity_of

_NO_EVIDENCE = "no trusted, healthy record of it follows another, or could be compared with a precise clock"


def clock_promises(dataset: Dataset, measurement: Measurement | None) -> list[Promise]:
    """Give a verdict for each satellite that has a clock in the input, trusted or not."""
    broadcast = BroadcastClocks(dataset)
    breaches = list(broadcast.breaches())
    measurements = []
    if measurement is not None:
        measured = MeasuredClocks(dataset, measurement)
        measurements = measured.verdicts(broadcast.trusted)
        breaches += measured.breaches_by_suspects()

    # Each of these has a satellite's row at most once. Of its breaches, the worst is entered last, and stays.
    by_measurement = {row.sat: row for row in measurements}
    by_breach = {row.sat: row for row in sorted(breaches, key=severity_of)}
    by_jumps = {row.sat: row for row in broadcast.by_jumps()}
    set_aside_counts = Counter(broadcast.set_aside()["slot"].tolist())

    rows = []
    for slot in values_in(broadcast.all["slot"]):
        sat = sat_name(slot)
        best_first = [source[sat] for source in (by_measurement, by_breach, by_jumps) if sat in source]
        rows.append(_verdict(sat, best_first, set_aside_counts[slot]))
    return rows


def _verdict(sat: str, best_first: list[Promise], set_aside_count: int) -> Promise:
    """Any evidence can break the promise. Only the best can keep it, and only if no clock was set aside."""
    if not best_first:
        return CLOCK_ACCURACY.row("unknown", None, _NO_EVIDENCE, sat)
    for row in best_first:
        if row.verdict == "broken":
            return row
    if set_aside_count:
        return not_kept(best_first[0], f"suspect clocks that may or may not be its own: {set_aside_count:,}")
    return best_first[0]
