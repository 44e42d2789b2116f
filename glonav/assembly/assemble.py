"""From all that was heard to one table of dated records for each kind."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from glonav.assembly import cdma, fdma, receivers, rtcm
from glonav.assembly.dating import Calendar, Uptime
from glonav.assembly.set_kinds import CDMA_SET_KINDS
from glonav.formats.rtcm import reader as rtcm_reader
from glonav.framing.counts import Week
from glonav.records.columns import Kind
from glonav.records.kinds import KINDS
from glonav.records.table import Table, Tables, concatenate


def assemble(
    heard: Tables,
    hours: Mapping[int, int],
    near: int | None,
    t_b: int | None,
    weeks: Collection[Week] = (),
    uptime: Uptime | None = None,
) -> tuple[Tables, Calendar]:
    """The dated records of each kind, repeats not yet merged, and the calendar that dated them.

    `heard` holds the distinct sets, the receivers' rows and the records that a file gave ready made. It is used up.
    `t_b` is the caller's, in seconds of the Moscow day. The other arguments are those of `Calendar`.
    """
    dates = [fdma.dates(heard)]
    for set_kinds in CDMA_SET_KINDS.values():
        dates.append(cdma.dates(set_kinds, heard))
    calendar = Calendar(concatenate(dates), hours, near, weeks, uptime)

    parts: defaultdict[Kind, list[Table]] = defaultdict(list)
    for table in _dated(heard, calendar, t_b):
        parts[table.kind].append(table)
    heard.clear()
    records = Tables({kind: concatenate(parts.pop(kind), consume=True) for kind in KINDS})
    return records, calendar


def _dated(heard: Tables, calendar: Calendar, t_b: int | None) -> Iterator[Table]:
    yield from fdma.records(heard, calendar, t_b)
    for set_kinds in CDMA_SET_KINDS.values():
        yield from cdma.records(set_kinds, heard, calendar)
    if heard[rtcm_reader.SETS]:
        yield from rtcm.records(rtcm_reader.words_of(heard[rtcm_reader.SETS]), calendar)
    yield from receivers.records(heard, calendar)
    for kind in KINDS:
        yield heard[kind]
