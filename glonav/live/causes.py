"""Why a stream's strings or records may not come out, whatever the output is."""

from glonav.live.decoder import TableDecoder
from glonav.live.watch import Cause

_NOT_CHOSEN = Cause("what has come is not what options such as --sat choose", is_usual=True)
_NO_WHOLE_EPHEMERIS = Cause(
    "waiting for a new, whole ephemeris: FDMA strings 1 to 4, sent every 30 s, or CDMA types 10 to 12", is_usual=True
)
_NO_NEW_EPHEMERIS = Cause("waiting for a new ephemeris", is_usual=True)


def causes_in(decoder: TableDecoder) -> list[Cause]:
    """Gives the reasons why a decoder makes no record of what it has found. There is always at least one."""
    causes = []
    for subject in decoder.window.undated:
        reason = f"{subject.name} that neither the stream nor this computer's clock can date"
        causes.append(Cause(f"{reason}: {subject.cure} is needed"))
    has_strings = bool(decoder.stream.counts.strings)
    causes.append(_NO_WHOLE_EPHEMERIS if has_strings else _NO_NEW_EPHEMERIS)
    return causes


def not_chosen(is_chosen: bool) -> list[Cause]:
    """Gives the user's own options as a cause, unless they have chosen some of the last records or strings."""
    if is_chosen:
        return []
    return [_NOT_CHOSEN]
