"""The sections on the system's promises."""

from collections.abc import Iterator, Sequence

from glonav.reporting.charts import by_satellite
from glonav.reporting.page import html
from glonav.reporting.page.parts import chart
from glonav.reporting.promises.terms import CLOCK_ACCURACY, STABILITY, TERMS, Promise, severity_of

_TONES: dict[str, html.Tone] = {"kept": "good", "broken": "bad", "unknown": "neutral"}
_SATELLITES_IN_THE_LEAD = 4
_UNITS = {"s": 1.0, "ms": 1e-3, "µs": 1e-6}


def lead(rows: Sequence[Promise]) -> str:
    """Give the box that opens the page. It lists what is broken, and never calls an unknown promise kept."""
    of_the_system = [row for row in rows if row.sat is None]
    broken = [row for row in of_the_system if row.verdict == "broken"]
    kept_count = sum(row.verdict == "kept" for row in of_the_system)
    unknown_count = sum(row.verdict == "unknown" for row in of_the_system)
    counts = f"Kept: {kept_count}. Unknown, since this input cannot tell: {unknown_count}."
    if not broken:
        return html.box("neutral", "No promise of the system is shown to be broken.", counts)
    points = []
    for row in broken:
        points += _breaches(row, rows)
    verb = "is" if len(broken) == 1 else "are"
    return html.box("bad", f"{len(broken)} of the system's {len(TERMS)} promises {verb} broken.", counts, points)


def _breaches(of_the_system: Promise, rows: Sequence[Promise]) -> list[str]:
    """Say how a promise is broken: by each satellite that breaks it, the worst first, or else by the system."""
    culprits = [row for row in _of_satellites(rows, of_the_system.promise) if row.verdict == "broken"]
    culprits.sort(key=severity_of, reverse=True)
    points = [_breach_text(row) for row in culprits[:_SATELLITES_IN_THE_LEAD] or [of_the_system]]
    others = [str(row.sat) for row in culprits[_SATELLITES_IN_THE_LEAD:]]
    if others:
        points.append(f"Also broken, with smaller values, by {', '.join(others)}.")
    return points


def _breach_text(row: Promise) -> str:
    terms = TERMS[row.promise]
    subject = f"{terms.quantity}, {row.sat}" if row.sat else terms.quantity
    return f"{subject}: {_value_text(row)}, where {terms.limit_text} is promised ({row.basis})."


def promise_tables(rows: Sequence[Promise]) -> Iterator[str]:
    """Give the five promises, and folded below them each satellite's clock."""
    yield html.heading("The promises")
    cells = []
    for row in rows:
        if row.sat is None:
            terms = TERMS[row.promise]
            cells.append((terms.quantity, _badge(row), terms.limit_text, _value_text(row), row.basis))
    yield html.table(("promise", "verdict", "limit", "found", "basis"), cells, prose=("promise", "basis"))
    clocks = _of_satellites(rows, CLOCK_ACCURACY.name)
    if clocks:
        yield html.folded("The clock of each satellite", _satellite_table(clocks))


def stability(rows: Sequence[Promise]) -> Iterator[str]:
    """Give the chart of each satellite's stability, or say what it needs."""
    yield html.heading("Stability by satellite")
    satellites = _of_satellites(rows, STABILITY.name)
    if all(row.value is None for row in satellites):
        yield html.text("Unknown. It needs --precise, with the clocks of three satellites or more for over two days.")
        return
    yield html.text("The Allan deviation of each precise clock at one day. A question mark stands for unknown.")
    yield chart("Stability by satellite", by_satellite.stability, satellites)
    yield html.folded("The stability of each satellite", _satellite_table(satellites))


def _of_satellites(rows: Sequence[Promise], name: str) -> list[Promise]:
    return [row for row in rows if row.promise == name and row.sat is not None]


def _satellite_table(rows: Sequence[Promise]) -> str:
    worst_first = sorted(rows, key=severity_of, reverse=True)
    cells = [(row.sat, _badge(row), _value_text(row), row.basis) for row in worst_first]
    return html.table(("sat", "verdict", "found", "basis"), cells, prose=("basis",))


def _badge(row: Promise) -> html.Badge:
    return html.Badge(row.verdict, _TONES[row.verdict])


def _value_text(row: Promise) -> str:
    if row.value is None:
        return "-"
    if row.promise == STABILITY.name:
        return f"{row.value:.1e}"
    for unit, seconds in _UNITS.items():
        if row.value >= seconds:
            return f"{row.value / seconds:.2f} {unit}"
    return f"{row.value * 1e9:.1f} ns"
