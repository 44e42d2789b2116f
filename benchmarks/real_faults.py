"""How many wrong ephemerides of real files are caught. What is wrong is told without glonav's rules."""

import gzip
import math
import statistics
import warnings
from collections import defaultdict

from common import captures, row, table

import glonav
from glonav.formats.sp3 import read_sp3
from glonav.records.names import sat_name
from glonav.time.leaps import leap_table

# The UTC time of each satellite's first right record on 2 April 2014. Its orbit was wrong until then.
END_OF_THE_OUTAGE = {
    "R01": "01:45",
    "R02": "04:15",
    "R03": "05:45",
    "R04": "05:45",
    "R05": "06:45",
    "R09": "02:15",
    "R10": "03:15",
    "R11": "04:45",
    "R12": "06:15",
    "R13": "07:15",
    "R16": "01:15",
    "R17": "01:15",
    "R18": "01:15",
    "R19": "05:15",
    "R20": "06:45",
    "R21": "07:45",
    "R22": "06:45",
}
WRONG_CLOCK = 1e-6  # s
# An epoch of SP3 is in GPS time, 18 s of flight from a t_b, so only a far larger miss counts.
WRONG_POSITION = 1e6  # m


def ephemerides_in(*names):
    nav = glonav.read(captures() / "rinex" / name for name in names)
    return [record for record in nav.records if record.kind == "ephemeris"]


def with_another_clock(records) -> set:
    """The records whose clock is far from the median of those that have their name."""
    taus = defaultdict(list)
    for record in records:
        taus[record.sat].append(record.tau)
    return {record for record in records if abs(record.tau - statistics.median(taus[record.sat])) > WRONG_CLOCK}


def misfiled_in_2024():
    records = ephemerides_in("BRDC00IGS_R_20240010000_01D_MN.rnx.gz")
    return records, with_another_clock(records)


def outage_of_2014():
    records = ephemerides_in("BRDC00GOP_R_20140920000_01D_MN.rnx.gz")
    in_the_outage = {record for record in records if f"{record.epoch:%H:%M}" < END_OF_THE_OUTAGE.get(record.sat, "")}
    of_r06 = {(record.epoch, record.position) for record in records if record.sat == "R06"}
    misfiled = {record for record in records if record.sat == "R17" and (record.epoch, record.position) in of_r06}
    return records, in_the_outage | misfiled


def moscow_dates_of_2015():
    records = ephemerides_in("badg3170.15g")
    return records, {record for record in records if record.epoch.hour >= 21}


def clocks_of_2019():
    """The healthy records that CODE's final product has a position and a clock for."""
    days = 79, 80, 81
    precise = {}
    for day in days:
        with gzip.open(captures() / f"sp3/COD0MGXFIN_20190{day}0000_01D_05M_ORB.SP3.gz", "rt") as lines:
            for state in read_sp3(lines, leap_table()).rows():
                if not math.isnan(state.clock):
                    precise[sat_name(state.slot), state.time] = state
    records, wrong = [], set()
    for record in ephemerides_in(*(f"brdc0{day}0.19g.gz" for day in days)):
        state = precise.get((record.sat, record.epoch.timestamp()))
        if state is None or not record.healthy:
            continue
        records.append(record)
        is_misplaced = math.dist(record.position, (state.x, state.y, state.z)) > WRONG_POSITION
        if is_misplaced or abs(record.tau + state.clock) > WRONG_CLOCK:
            wrong.add(record)
    return records, wrong


def main() -> None:
    table("file", "wrong", "caught", "right", "lost")
    totals = [0, 0, 0, 0]
    for fault in misfiled_in_2024, outage_of_2014, moscow_dates_of_2015, clocks_of_2019:
        records, wrong = fault()
        right = [record for record in records if record not in wrong]
        counts = len(wrong), count_suspect(wrong), len(right), count_suspect(right)
        totals = [total + count for total, count in zip(totals, counts, strict=True)]
        row(fault.__name__.replace("_", " "), *(f"{count:,}" for count in counts))
    row("all", *(f"{total:,}" for total in totals))


def count_suspect(records) -> int:
    return sum(bool(record.suspect) for record in records)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
