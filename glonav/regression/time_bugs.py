"""The terms that take a reading of a satellite's clock to each scale, and which known bug fits a wrong result."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from glonav.time.calendar import DAY, MOSCOW
from glonav.types import Floats

# How far another program's corrected time may be from ours, in seconds.
TIME_LIMIT = 1e-10

_MOST_LEAP_SECONDS = 40
_Seconds = TypeVar("_Seconds", float, Floats)


def terms_of(scale: str, words: Mapping[str, _Seconds], dt: _Seconds) -> dict[str, _Seconds]:
    """Gives what each word adds to a reading `dt` seconds after t_b, on its way to "glonass", "utc" or "gps".

    Whole seconds are no part of it. The sum is the engine's correction, taken apart so that a term can be blamed.
    """
    terms = {"tau": words["tau"], "gamma": -words["gamma"] * dt, "beta": -words["beta"] * dt * dt}
    if scale == "utc":
        terms["tau_c"] = words["tau_c"]
        terms["tau_c_dot"] = words["tau_c_dot"] * dt
    if scale == "gps":
        terms["tau_gps"] = words["tau_gps"]
    return terms


def time_bug(scale: str, words: Mapping[str, float], dt: float, miss: float, allowed: float) -> str:
    """Names the bug that fits, within `allowed`, a time `miss` seconds after ours; or says that none does."""
    misfits = [(abs(miss - effect), name) for name, effect in _effects(scale, words, dt, miss)]
    misfit, name = min(misfits, key=lambda candidate: candidate[0])
    if misfit > allowed:
        return f"no known bug fits: it is {miss:+.4g} s off"
    return name


def _effects(scale: str, words: Mapping[str, float], dt: float, miss: float) -> Iterator[tuple[str, float]]:
    """Gives each known bug with the seconds by which it makes the result late."""
    terms = terms_of(scale, words, dt)
    for word, term in terms.items():
        yield f"fits a flipped sign of {word}", -2 * term
        yield f"fits {word} left out", -term

    right = sum(terms.values())
    for days in -1, 1:
        a_day_off = sum(terms_of(scale, words, dt + days * DAY).values())
        yield "fits a t_b of the wrong day, as if t - t_b were not wrapped at midnight", a_day_off - right

    whole_seconds = round(miss)
    if 0 < abs(whole_seconds) <= _MOST_LEAP_SECONDS:
        yield f"fits a wrong count of leap seconds: it is {whole_seconds:+} s off", whole_seconds
    if abs(abs(whole_seconds) - MOSCOW) <= _MOST_LEAP_SECONDS:
        yield "fits the 3 h of Moscow time, left out or applied twice", whole_seconds
    if whole_seconds != 0 and whole_seconds % DAY == 0:
        yield f"fits a wrong date: it is {whole_seconds // DAY:+} days off", whole_seconds
