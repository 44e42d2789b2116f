"""The sections on the capture itself: what it holds, what is suspect, and what was lost."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from glonav.files.dataset import Dataset
from glonav.framing.batch import BAD, CORRECTED, OK
from glonav.framing.summary import Summary
from glonav.records.codes import MessageCode
from glonav.records.kinds import EPHEMERIS
from glonav.records.names import NO_SLOT, sat_name
from glonav.records.selection import is_suspect
from glonav.records.table import Table, values_in
from glonav.reporting.charts.time_line import time_line
from glonav.reporting.jumps import all_clocks
from glonav.reporting.page import html
from glonav.reporting.page.parts import chart, names_of
from glonav.time.calendar import to_datetime, utc_text

# A longer table starts folded away.
_ROWS_UNFOLDED = 12


def lead(dataset: Dataset) -> str:
    """Give the box that says whether the capture was read without fault, and what it holds."""
    faults = _faults(dataset)
    facts = "; ".join(_facts(dataset))
    detail = f"{facts}." if facts else ""
    if faults:
        return html.box("trouble", f"The capture has faults ({'; '.join(faults)}).", detail)
    return html.box("neutral", "The capture was read without loss, and no record is suspect.", detail)


def _faults(dataset: Dataset) -> list[str]:
    summary = dataset.summary
    suspect_count = sum(is_suspect(table).sum() for table in dataset.tables.values())
    event_counts = Counter(event.kind for event in summary.events)
    counts = {
        "rejected": sum(summary.rejected.values()),
        "repaired": summary.strings.get("corrected", 0),
        "suspect records": suspect_count,
        "unreadable files": len(summary.failures),
        "warnings": len(summary.warnings),
        "disagreements": event_counts["disagreement"],
    }
    faults = [f"{what}: {count:,}" for what, count in counts.items() if count]
    if not dataset.used[EPHEMERIS]:
        faults.append("no whole ephemeris")
    return faults


def _facts(dataset: Dataset) -> Iterator[str]:
    if dataset.summary.strings:
        yield f"{sum(dataset.summary.strings.values()):,} strings"
    ephemerides = dataset.used[EPHEMERIS]
    if ephemerides:
        satellite_count = len(values_in(ephemerides["slot"]))
        satellites = "one satellite" if satellite_count == 1 else f"{satellite_count} satellites"
        yield f"{len(ephemerides):,} ephemerides of {satellites}, {_t_b_text(ephemerides)}"
    unhealthy = values_in(ephemerides["slot"][ephemerides["healthy"] == 0])
    if unhealthy:
        yield f"unhealthy by their own flag: {', '.join(map(sat_name, unhealthy))}"


def _t_b_text(ephemerides: Table) -> str:
    first = to_datetime(ephemerides["epoch"].min().item())
    last = to_datetime(ephemerides["epoch"].max().item())
    if first == last:
        return f"t_b {first:%Y-%m-%d %H:%M}"
    return f"t_b from {first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M}"


def suspects_and_events(dataset: Dataset) -> Iterator[str]:
    """Give the time line, and the tables of events, of suspect records and of counts."""
    yield html.heading("Suspect records and events")
    events = dataset.summary.events
    with_t_b = all_clocks(dataset.tables)
    if with_t_b:
        yield chart("The half hour around each t_b, by satellite", time_line, with_t_b, events, dataset.counts.errors)

    event_rows = [(event.sat or "-", event.message, utc_text(event.epoch), event.text) for event in events]
    if event_rows:
        listed = html.table(("sat", "message", "epoch", "event"), event_rows, prose=("event",))
        yield html.folded(f"Events: {len(events):,}", listed, is_open=len(events) <= _ROWS_UNFOLDED)

    suspects = list(_suspect_rows(dataset))
    if suspects:
        listed = html.table(("sat", "message", "epoch", "kind", "copies", "reason"), suspects, prose=("reason",))
        yield html.folded(f"Suspect records: {len(suspects):,}", listed, is_open=len(suspects) <= _ROWS_UNFOLDED)

    if not events and not suspects:
        yield html.text("No record is suspect, and there is no event.")
    yield html.folded("Counts by satellite", _counts_table(dataset), is_open=not with_t_b)


def _suspect_rows(dataset: Dataset) -> Iterator[tuple[object, ...]]:
    for table in dataset.tables.values():
        for record in table.rows(np.flatnonzero(is_suspect(table))):
            yield *names_of(record), table.kind.name, record.copies, record.suspect


def _counts_table(dataset: Dataset) -> str:
    """Count the ephemerides and the strings of each satellite and message."""
    ephemerides = dataset.used[EPHEMERIS]
    messages = [MessageCode(code).text for code in ephemerides["message"].tolist()]
    ephemeris_counts = Counter(zip(ephemerides["slot"].tolist(), messages, strict=True))
    strings = dataset.counts.strings
    string_senders = {(slot, message) for message, slot, _ in strings}

    rows = []
    for slot, message in sorted({*ephemeris_counts, *string_senders}):
        sat = "unlabelled" if slot == NO_SLOT else sat_name(slot)
        string_counts: list[object] = ["-", "-", "-"]
        if (slot, message) in string_senders:
            string_counts = [strings[message, slot, status] for status in (OK, CORRECTED, BAD)]
        rows.append((sat, message, ephemeris_counts[slot, message], *string_counts))
    return html.table(("sat", "message", "ephemerides", "sound strings", "repaired", "bad"), rows)


def losses(summary: Summary) -> Iterator[str]:
    """Give what could not be read, and each warning."""
    yield html.heading("Losses and warnings")
    rejected = [f"{cause}: {count:,}" for cause, count in summary.rejected.items()]
    troubles = [*summary.failures, *summary.warnings, *rejected]
    if troubles:
        yield html.table(("what",), [[text] for text in troubles], prose=("what",))
    else:
        yield html.text("None.")
    if summary.losses:
        places = html.table(("loss",), [[text] for text in summary.losses], prose=("loss",))
        yield html.folded("Where", places)
