"""One self-contained page on a capture's health."""

from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape

import numpy as np

from glonav.files.dataset import Dataset
from glonav.framing.batch import BAD, CORRECTED, OK
from glonav.records.clocks import clocks_of
from glonav.records.codes import MessageCode
from glonav.records.kinds import CLOCK, EPHEMERIS, TIME
from glonav.records.names import sat_name
from glonav.records.table import Row, Table, concatenate, values_in
from glonav.reporting import charts, figures, html
from glonav.reporting.accuracy import Accuracy, errors_against, figures_of
from glonav.reporting.sky import sky_plot
from glonav.time.calendar import label_text, utc_text
from glonav.types import Site
from glonav.version import __version__

_FILES_NAMED = 8
_LARGEST_SHOWN = 5
_ROWS_UNFOLDED = 12
_TIME_WORDS = {"tau_c": "τc", "tau_gps": "τGPS"}


def render(dataset: Dataset, precise: Sequence[str] = (), site: Site | None = None) -> bytes:
    names = [name for name, _ in dataset.summary.files]
    more = len(names) - _FILES_NAMED
    title = escape(", ".join(names[:_FILES_NAMED]) + (f" and {more:,} more" if more > 0 else ""))
    sections = _sections(dataset, figures_of(errors_against(dataset, precise)) if precise else (), site)
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>GLONASS report: {title}</title><link rel="icon" href="data:,"><style>{html.STYLE}</style>\n'
        f'<h1>GLONASS report</h1><p class="quiet">{title}</p>\n{chr(10).join(sections)}\n'
        f'<p class="quiet">Made by glonav {__version__}. Times are UTC.</p></html>\n'
    ).encode(errors="replace")


def _sections(dataset: Dataset, measured: Sequence[Accuracy], site: Site | None) -> Iterator[str]:
    ephemerides, clocks = dataset.used[EPHEMERIS], clocks_of(dataset.used, None)
    steps = figures.jumps(ephemerides)
    promises = figures.promises(ephemerides, dataset.used[TIME], steps, measured[-1] if measured else None)
    yield _capture_verdict(dataset)
    yield "<h2>Suspect records and events</h2>"
    yield from _suspects_and_events(dataset)
    yield "<h2>The promises</h2>"
    yield _system_verdict(promises, bool(measured))
    marks = {True: "within", False: "OUTSIDE", None: "open"}
    rows = ((item.quantity, item.promise, item.figure, marks[item.kept], item.basis) for item in promises)
    yield html.table(("quantity", "promise", "in this input", "verdict", "basis"), rows, unbroken=(1, 3))
    if measured:
        yield "<h2>Against precise orbits and clocks</h2>"
        yield html.text(
            f"Broadcast minus precise in {measured[-1].states:,} states, a median {measured[-1].orbit_median:.2f} m "
            "apart. The radial error is mostly the antenna's offset from the centre of mass."
        )
        yield html.image(charts.precise(measured), "Errors of each satellite")
    if site:
        yield "<h2>The sky</h2>"
        sky = sky_plot(dataset, site)
        yield html.text(sky[1]) + html.image(sky[0], "Sky plot") if sky else html.text("No trusted orbit.")
    yield "<h2>Satellite clock minus GLONASS time</h2>"
    yield html.image(charts.clocks(clocks), "Clock offsets") if clocks else html.text("No trusted clock.")
    yield "<h2>τc and τGPS</h2>"
    yield from _time_words(dataset.used[TIME])
    yield "<h2>Jumps at each change of t_b</h2>"
    yield from _gaps(
        steps, "New minus old ephemeris, midway between them", "No healthy satellite was heard across a change."
    )
    yield "<h2>CDMA against FDMA</h2>"
    yield from _gaps(
        figures.between_messages(ephemerides),
        "CDMA gives the centre of mass and FDMA the phase centre, so 1 to 3 m is expected. CDMA minus FDMA",
        "No satellite has both at one time.",
    )
    yield "<h2>Losses and warnings</h2>"
    summary = dataset.summary
    troubles = [
        *summary.failures,
        *summary.warnings,
        *(f"{cause}: {count:,}" for cause, count in summary.rejected.items()),
    ]
    yield html.table(("what",), ([text] for text in troubles)) if troubles else html.text("None.")
    if summary.losses:
        yield html.folded("Where", html.table(("loss",), ([text] for text in summary.losses)))


def _suspects_and_events(dataset: Dataset) -> Iterator[str]:
    events = dataset.summary.events
    if with_t_b := concatenate([dataset.tables[EPHEMERIS].converted(CLOCK), dataset.tables[CLOCK]]):
        yield html.text("Each ephemeris covers the half hour around its t_b.")
        yield html.image(charts.time_line(with_t_b, events, dataset.counts.errors), "Time line of each satellite")
    if events:
        rows = ((event.sat or "-", event.message, utc_text(event.epoch), event.text) for event in events)
        listed = html.table(("sat", "message", "epoch", "event"), rows, unbroken=(2,))
        yield html.folded(f"Events: {len(events):,}", listed, is_open=len(events) <= _ROWS_UNFOLDED)
    suspects = [
        (*_names(row), table.kind.name, row.copies, row.suspect)
        for table in dataset.tables.values()
        for row in table.rows(np.flatnonzero(table["suspect"]))
    ]
    if suspects:
        listed = html.table(("sat", "message", "epoch", "kind", "copies", "reason"), suspects, unbroken=(2,))
        yield html.folded(f"Suspect records: {len(suspects):,}", listed, is_open=len(suspects) <= _ROWS_UNFOLDED)
    elif not events:
        yield html.text("No record is suspect, and nothing steps.")
    yield html.folded("Counts by satellite", _senders(dataset), is_open=not with_t_b)


def _names(row: Row) -> tuple[str, str, str]:
    return sat_name(row.slot) if row.slot else "-", MessageCode(row.message).text, label_text(row.epoch)


def _capture_verdict(dataset: Dataset) -> str:
    summary, suspects = dataset.summary, sum(np.count_nonzero(table["suspect"]) for table in dataset.tables.values())
    table = dataset.used[EPHEMERIS]
    counts = {
        "rejected": sum(summary.rejected.values()),
        "repaired": summary.strings.get("corrected", 0),
        "suspect records": suspects,
        "unreadable files": len(summary.failures),
        "warnings": len(summary.warnings),
        "disagreements": sum(event.kind == "disagreement" for event in summary.events),
    }
    troubles = [f"{what}: {count:,}" for what, count in counts.items() if count] + ["no whole ephemeris"] * (not table)
    facts = [f"{sum(summary.strings.values()):,} strings"] if summary.strings else []
    if table:
        first, last = (label_text(table["epoch"].item(at))[:16].replace("T", " ") for at in (0, -1))
        span = f"t_b {first}" if first == last else f"t_b from {first} to {last}"
        facts.append(f"{len(table):,} ephemerides of {len(values_in(table['slot']))} satellites, {span}")
    if unhealthy := list(map(sat_name, values_in(table["slot"][table["healthy"] == 0]))):
        facts.append(f"unhealthy by their own flag: {', '.join(unhealthy)}")
    headline = f"The capture has faults ({'; '.join(troubles)})." if troubles else "The capture is clean."
    return html.verdict("trouble" if troubles else "", headline, "; ".join(facts) + "." * bool(facts))


def _system_verdict(promises: Sequence[figures.Promise], measured: bool) -> str:
    tested, broken = (
        [item for item in promises if item.kept is not None],
        [item for item in promises if item.kept is False],
    )
    caveat = f"This input decides {len(tested)} of the {len(promises)}. "
    caveat += "Only the first is measured." if measured else "Broadcast data can indicate them, not prove them."
    if broken:
        return html.verdict("trouble", f"Outside its promise: {'; '.join(item.quantity for item in broken)}.", caveat)
    return html.verdict("" if tested else "open", "Nothing here contradicts the system's promises.", caveat)


def _senders(dataset: Dataset) -> str:
    strings = dataset.counts.strings
    ephemerides = dataset.used[EPHEMERIS]
    senders = zip(ephemerides["slot"].tolist(), ephemerides["message"].tolist(), strict=True)
    held = Counter((sat_name(slot), MessageCode(message).text) for slot, message in senders)
    counts = {(sat_name(slot) if slot else "unlabelled", message): (message, slot) for message, slot, _ in strings}
    rows = (
        (*key, held[key], *(strings[*counts[key], status] if key in counts else "-" for status in (OK, CORRECTED, BAD)))
        for key in sorted({*held, *counts})
    )
    return html.table(("sat", "message", "ephemerides", "sound strings", "repaired", "bad"), rows)


def _time_words(times: Table) -> Iterator[str]:
    words = {word: name for word, name in _TIME_WORDS.items() if not np.isnan(times[word]).all()}
    if words and len(times) > 2:
        yield html.image(charts.time_words(times, words), "τc and τGPS")
    elif words:
        values = ([f"{row[word] * 1e9:+.3f}".replace("+nan", "-") for word in words] for row in times.rows())
        rows = ((*_names(row), *cells) for row, cells in zip(times.rows(), values, strict=True))
        yield html.table(("sender", "message", "from", *(f"{name}, ns" for name in words.values())), rows)
    if absent := [name for word, name in _TIME_WORDS.items() if word not in words]:
        yield html.text(f"The input has no {' and no '.join(absent)}.")


def _gaps(found: Table, meaning: str, lack: str) -> Iterator[str]:
    if not found:
        yield html.text(lack)
        return
    sizes = f"clock {figures.rms(found['clock']) * 1e9:.1f} ns rms, position {figures.rms(found['orbit']):.2f} m rms"
    yield html.text(f"{meaning}: {sizes}, in {len(found):,} pairs.")
    yield html.image(charts.gaps(found), "Clock and position differences")
    worst = dict.fromkeys(
        row for name in ("clock", "orbit") for row in np.argsort(-np.abs(found[name]))[:_LARGEST_SHOWN]
    )
    rows = ((*_names(row), f"{row.clock * 1e9:+.1f}", f"{row.orbit:.2f}") for row in found.rows(worst))
    yield html.folded("The largest", html.table(("sat", "message", "t_b", "clock, ns", "position, m"), rows))
