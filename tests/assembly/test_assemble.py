import numpy as np

from glonav.assembly.assemble import assemble
from glonav.bits.codec import pack
from glonav.formats.rtcm import reader as rtcm
from glonav.framing import decoded
from glonav.layouts.catalogue import L1OC
from glonav.layouts.rtcm import MESSAGE_1020
from glonav.records.codes import OriginCode
from glonav.records.kinds import ALMANAC, CLOCK, EPHEMERIS, KINDS
from glonav.records.table import Table, Tables
from tests.assembly.builders import (
    QUARTER_PAST_THREE,
    cdma_string,
    cells,
    epochs,
    fdma_frame,
    heard_in,
    label,
    table_of,
)

T_B = "2024-03-01T12:15:00"
STRINGS_1_TO_4 = {1: {}, 2: {"t_b": QUARTER_PAST_THREE}, 3: {}, 4: {"n_t": 61}}


def test_nothing_heard_gives_an_empty_table_of_every_kind():
    records, calendar = assemble(Tables(), {}, None, None)
    assert {kind: len(table) for kind, table in records.items()} == dict.fromkeys(KINDS, 0)
    assert not calendar.knows_a_date


def test_the_date_of_one_message_dates_the_sets_of_another():
    heard = heard_in(*fdma_frame(STRINGS_1_TO_4))
    heard.update(heard_in(cdma_string(10, L1OC, n4=8, n_t=61)))
    records, _ = assemble(heard, {}, None, None)
    assert epochs(records[EPHEMERIS]) == [T_B]

    heard = heard_in(cdma_string(20, n_a=61))
    heard.update(heard_in(*fdma_frame({5: {"n_a": 61, "n4": 7}})))
    records, _ = assemble(heard, {}, None, None)
    assert epochs(records[ALMANAC]) == ["2020-02-29T21:00:00"]


def test_the_hours_of_the_receiver_and_the_t_b_of_the_caller_are_passed_on():
    heard = heard_in(*fdma_frame({3: {}, 4: {"n_t": 61}}))
    records, _ = assemble(heard, {label(T_B) // 3600: 0}, None, QUARTER_PAST_THREE)
    assert epochs(records[CLOCK]) == [T_B]


def test_the_records_of_every_source_are_gathered_and_what_was_heard_is_used_up():
    zeros = {field.name: 0 for field in MESSAGE_1020.fields if field.fixed is None}
    message = pack(MESSAGE_1020, zeros | {"slot": 2, "n_t": 61, "t_b": QUARTER_PAST_THREE})
    heard = heard_in(*fdma_frame(STRINGS_1_TO_4))
    heard[rtcm.SETS] = Table(rtcm.SETS, 1, strings=message, first=np.array([0]))
    heard[decoded.EPHEMERIS] = table_of(decoded.EPHEMERIS, {"t_b": QUARTER_PAST_THREE, "origin": OriginCode.RECEIVER})
    heard[EPHEMERIS] = table_of(EPHEMERIS, {"epoch": label(T_B), "origin": OriginCode.RINEX})
    records, _ = assemble(heard, {}, label(T_B), None)
    origins = [OriginCode.STRINGS, OriginCode.RTCM, OriginCode.RECEIVER, OriginCode.RINEX]
    assert cells(records[EPHEMERIS], "origin") == origins
    assert epochs(records[EPHEMERIS]) == [T_B] * 4
    assert heard == {}
