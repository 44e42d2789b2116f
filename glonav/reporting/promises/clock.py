"""The promise on each satellite's clock: one verdict from all the evidence."""

from collections import Counter, defaultdict
from dataclasses import replace

from glonav.files.dataset import Dataset
from glonav.records.names import sat_name
from glonav.records.table import Table, values_in
from glonav.reporting.precise import errors_against
from glonav.reporting.promises.broadcast_clocks import BroadcastClocks
from glonav.reporting.promises.measured_clocks import breaches_by_suspects, by_precise_clocks
from glonav.reporting.promises.terms import CLOCK_ACCURACY, Promise

_NO_EVIDENCE = "needs precise clocks of it, or two of its healthy records in a row"


def clock_promises(dataset: Dataset, precise: Table | None) -> list[Promise]:
    """Give a verdict for each satellite that has a clock in the input, trusted or not."""
    broadcast = BroadcastClocks(dataset)
    measured: list[Promise] = []
    breaches = list(broadcast.breaches())
    if precise is not None:
        errors = errors_against(dataset.using("trusted"), precise)
        measured += by_precise_clocks(errors, broadcast.trusted)
        breaches += breaches_by_suspects(dataset, precise, errors)
    breaches.sort(key=lambda breach: breach.value or 0, reverse=True)

    # The best evidence comes first.
    findings: defaultdict[str | None, list[Promise]] = defaultdict(list)
    for finding in (*measured, *breaches, *broadcast.by_jumps()):
        findings[finding.sat].append(finding)
    doubts = Counter(map(sat_name, broadcast.in_doubt()["slot"].tolist()))
    sats = map(sat_name, values_in(broadcast.all["slot"]))
    return [_verdict(sat, findings[sat], doubts[sat]) for sat in sats]


def _verdict(sat: str, findings: list[Promise], doubts: int) -> Promise:
    """Any finding can break the promise. `doubts` counts the suspect clocks that nothing bears out."""
    for finding in findings:
        if finding.verdict == "broken":
            return finding
    best = findings[0] if findings else CLOCK_ACCURACY.row("unknown", None, _NO_EVIDENCE, sat)
    if not doubts:
        return best
    doubt = f"suspect clocks that may or may not be its own: {doubts:,}"
    return replace(best, verdict="unknown", basis=f"{best.basis}; {doubt}")
