"""What the records say about their own consistency, and how that stands beside the system's promises."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from glonav.integrity.agreement import gaps_between
from glonav.records.clocks import one_per_epoch
from glonav.records.codes import MessageCode
from glonav.records.columns import Column, Kind
from glonav.records.groups import Groups, match, nearest
from glonav.records.kinds import EPHEMERIS
from glonav.records.table import Table, concatenate, values_in
from glonav.reporting.accuracy import Accuracy
from glonav.time.calendar import DAY, HOUR, moscow_day
from glonav.time.engine import GLONASS_ACCURACY, GPS_ACCURACY, TAU_C_LIMIT, UTC_ACCURACY
from glonav.types import Floats, Ints

STABILITY = 1e-13
_SHORTEST_STABILITY_INTERVAL = 6 * HOUR

GAPS = Kind(
    "gaps",
    (
        EPHEMERIS["slot"],
        EPHEMERIS["message"],
        EPHEMERIS["epoch"],
        Column("clock", np.float64, "s", "the second record's clock - the first's, midway between them"),
        Column("orbit", np.float64, "m", "the distance between their positions there"),
        Column("is_step", np.bool_, "", "whether that is more than two right records can differ by"),
    ),
)


class Promise(NamedTuple):
    """`kept` is None where the input gives no figure, or none that decides."""

    quantity: str
    promise: str
    figure: str
    kept: bool | None
    basis: str


def series(records: Table) -> Table:
    """One record for each message, satellite and epoch, in that order."""
    by_message = [one_per_epoch(records.view(records["message"] == code)) for code in values_in(records["message"])]
    return concatenate(by_message or [records])


def jumps(ephemerides: Table) -> Table:
    """At each change of t_b of a healthy satellite."""
    own = series(ephemerides)
    same = (np.diff(own["slot"]) == 0) & (np.diff(own["message"]) == 0) & (np.diff(own["epoch"]) <= HOUR)
    rows = np.flatnonzero(same & (own["healthy"][1:] != 0) & (own["healthy"][:-1] != 0))
    return _differences(own, rows, rows + 1)


def between_messages(ephemerides: Table) -> Table:
    """Each CDMA ephemeris against the nearest FDMA one of its satellite."""
    own = series(ephemerides)
    fdma, cdma = own.view(own["message"] == MessageCode.FDMA), own.view(own["message"] != MessageCode.FDMA)
    twins = nearest(cdma, fdma, HOUR / 2)
    return _differences(own, fdma.index[twins[twins >= 0]], cdma.index[twins >= 0])


def _differences(records: Table, firsts: Ints, seconds: Ints) -> Table:
    """Second minus first, midway between their epochs: `clock` in s and `orbit` in m, at the second's epoch."""
    later = records.view(seconds)
    gaps = gaps_between(records.view(firsts), later, exactly=True)
    return Table(
        GAPS,
        len(later),
        **{name: later[name] for name in ("slot", "message", "epoch")},
        clock=gaps.clock,
        orbit=gaps.orbit,
        is_step=gaps.disagree,
    )


def rms(values: Floats | Sequence[float]) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def promises(ephemerides: Table, times: Table, steps: Table, measured: Accuracy | None = None) -> list[Promise]:
    tau_c = np.abs(_known(times, "tau_c")["tau_c"])
    utc_scatter, gps_scatter = _scatter(times, "tau_c"), _scatter(times, "tau_gps")
    stability, interval = _stability(series(ephemerides.view(ephemerides["healthy"] != 0)))
    return [
        _clock_promise(steps, measured),
        _promise(
            "GLONASS time to UTC(SU)",
            ("better than 1 µs", UTC_ACCURACY),
            (max(np.abs(utc_scatter), default=None), "{ns:.1f} ns at most", "needs two values of τc in a day"),
            "Indicates only: how far each τc is from the day's mean. Proof needs a UTC(SU) reference.",
        ),
        _promise(
            "GLONASS time to GPS time",
            ("30 ns rms", GPS_ACCURACY),
            (rms(gps_scatter) if gps_scatter.size else None, "{ns:.1f} ns rms", "needs two values of τGPS in a day"),
            "Indicates only: how far each τGPS is from the day's mean. Proof needs measurements of both systems.",
        ),
        _promise(
            "GLONASS time - UTC(SU), modulo 1 s",
            ("1 ms at most", TAU_C_LIMIT),
            (max(tau_c, default=None), "{ns:.1f} ns at most", "needs τc"),
            "As broadcast: the largest trusted τc. A value beyond the promise is listed as suspect.",
        ),
        _promise(
            "Satellite clock stability over a day",
            ("1e-13", STABILITY),
            (stability, f"{{value:.1e}} over {interval / HOUR:g} h", "needs 12 h of one satellite"),
            "Indicates only: the median satellite's Allan deviation, from broadcast offsets, which are predictions.",
        ),
    ]


def _clock_promise(steps: Table, measured: Accuracy | None) -> Promise:
    quantity, promised = "Satellite clock to GLONASS time", "5.6 ns rms"
    if measured is None or measured.clock_rms is None or measured.clock_scatter is None:
        usual = steps["clock"][steps["is_step"] != 1]  # a lasting step is an event, and no error
        found = rms(usual) if usual.size else None, "{ns:.1f} ns rms", "needs a change of t_b"
        basis = "Indicates only: the clock's jumps at changes of t_b. An error common to both sides does not show."
        return _promise(quantity, (promised, GLONASS_ACCURACY), found, basis)
    low, high = measured.clock_scatter, measured.clock_rms
    return Promise(
        quantity,
        promised,
        f"{low * 1e9:.1f} to {high * 1e9:.1f} ns rms",
        None if low <= GLONASS_ACCURACY < high else high <= GLONASS_ACCURACY,
        "Measured against precise clocks, without and with each satellite's constant bias. Part of that bias belongs "
        "to the signals and receivers behind the precise product, so the truth lies between.",
    )


def _promise(quantity: str, promised: tuple[str, float], found: tuple[float | None, str, str], basis: str) -> Promise:
    value, form, lack = found
    if value is None:
        return Promise(quantity, promised[0], lack, None, basis)
    return Promise(quantity, promised[0], form.format(value=value, ns=value * 1e9), bool(value <= promised[1]), basis)


def _known(times: Table, word: str) -> Table:
    """Without whole seconds."""
    return times.having(**{word: times[word] - np.rint(times[word])}).take(~np.isnan(times[word]))


def _scatter(times: Table, word: str) -> Floats:
    known = _known(times, word)
    days = Groups(moscow_day(known["epoch"]))
    offsets = known[word] - (days.reduce(np.add, known[word]) / days.sizes)[days.of_row]
    return np.asarray(offsets[days.sizes[days.of_row] > 1])


def _stability(clocks: Table) -> tuple[float | None, int]:
    keys, tau = [clocks["slot"], clocks["message"]], clocks["tau"]
    for interval in range(DAY, _SHORTEST_STABILITY_INTERVAL - 1, -HOUR):
        middle, last = (match([*keys, clocks["epoch"] + n * interval], [*keys, clocks["epoch"]]) for n in (1, 2))
        if (rows := np.flatnonzero((middle >= 0) & (last >= 0))).size:
            groups, bends = Groups(*(key[rows] for key in keys)), tau[last[rows]] - 2 * tau[middle[rows]] + tau[rows]
            return float(np.median(np.sqrt(groups.reduce(np.add, bends**2) / groups.sizes / 2)) / interval), interval
    return None, 0
