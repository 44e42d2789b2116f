"""One verdict, whatever the route: the same records get the same one from any container, in any order of files."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import glonav
from glonav.formats.rinex.writer import RinexWriter
from glonav.formats.rtcm.writer import write_rtcm
from glonav.formats.written import Written
from glonav.records.kinds import EPHEMERIS
from glonav.records.objects import table_of
from glonav.records.table import Tables
from glonav.time.leaps import leap_table
from tests.integrity.made import turned
from tests.support import receivers, wrap
from tests.support.samples import changed, golden, strings

START = "2024-01-10T12:00"
LSB_OF_TAU = 2**-30
SATELLITES, EPOCHS = (1, 2, 3, 4, 5), 6


@cache
def right_records():
    stream = glonav.simulate(start=START, duration=EPOCHS * 1800, sats=SATELLITES)
    return [
        replace(record, frame_time=record.epoch - timedelta(minutes=5), p2=1, p3=1, copies=1)
        for record in stream.ephemerides
    ]


def on_the_grid(record):
    """With its state rounded to the broadcast LSB, so that every container holds the same numbers."""
    position = tuple(round(metres * 2**11 / 1000) * 1000 / 2**11 for metres in record.position)
    velocity = tuple(round(speed * 2**20 / 1000) * 1000 / 2**20 for speed in record.velocity)
    return replace(record, position=position, velocity=velocity)


def later(record, **by):
    return replace(record, epoch=record.epoch + timedelta(**by), frame_time=record.frame_time + timedelta(**by))


# Each gives what is heard in place of a right record.
FAULTS = {
    "wrong clock": lambda record: [replace(record, tau=record.tau + 2**16 * LSB_OF_TAU)],
    "turned": lambda record: [on_the_grid(*turned([record]))],
    "misfiled": lambda record: [replace(record, sat="R05" if record.sat != "R05" else "R01")],
    "half an hour late": lambda record: [later(record, minutes=30)],
    "a day late": lambda record: [later(record, days=1)],
    "no orbit": lambda record: [replace(record, position=(0.0,) * 3, velocity=(0.0,) * 3, b_n=4, healthy=False)],
    "unhealthy": lambda record: [replace(record, b_n=4, healthy=False)],
    "no such channel": lambda record: [replace(record, channel=20)],
    "a last bit": lambda record: [record, replace(record, tau=record.tau + LSB_OF_TAU)],
    "a rival": lambda record: [record, replace(record, tau=record.tau + 30 * LSB_OF_TAU)],
    "missing": lambda record: [],
}


def as_strings(records):
    """Strings 1 to 5 in UBX."""
    packets = []
    for record in records:
        words = dict(zip(("x", "y", "z"), record.position, strict=True))
        words |= dict(zip(("vx", "vy", "vz"), record.velocity, strict=True))
        words |= dict(zip(("ax", "ay", "az"), record.acceleration, strict=True))
        words |= {name: getattr(record, name) for name in ("tau", "gamma", "t_b", "b_n", "n_t", "n4")}
        words |= {"slot": wrap.slot(record), "n_a": record.n_t, "t_k_hours": record.t_k // 3600}
        words |= {"t_k_minutes": record.t_k // 60 % 60}
        for string in strings()[:5]:
            own = changed(string, **{name: words[name] for name in string.fields.keys() & words.keys()})
            packet = wrap.ubx([replace(own, sat=record.sat, time=record.frame_time)])
            payload = bytearray(packet[6:-2])
            payload[3] = record.channel + 7
            payload[-2:] = bytes(2)  # no count of superframes, so that the string numbers part the frames
            packets.append(wrap.ubx_frame(b"\x02\x13", bytes(payload)))
    return b"".join(packets)


def as_rinex(records):
    return b"".join(RinexWriter(Tables({EPHEMERIS: table_of(records)}), "4.02", leap_table(), Written()).chunks())


def as_rtcm(records):
    return b"".join(write_rtcm(Tables({EPHEMERIS: table_of(records)}), Written()))


def as_a_receivers(records):
    return b"".join(map(receivers.novatel_binary, records))


def as_json(records):
    return golden(*records)


ROUTES = [as_strings, as_rinex, as_rtcm, as_a_receivers, as_json]


def verdicts(*files, reasons=False):
    found = []
    for record in glonav.read(*files, near=START).records:
        if record.kind == "ephemeris":
            verdict = (record.suspect, record.confirmed_by) if reasons else bool(record.suspect)
            found.append((record.sat, record.epoch, record.tau, record.position, record.healthy, str(verdict)))
    return sorted(found)


@st.composite
def spoilt_records(draw):
    count = len(right_records())
    faults = draw(st.dictionaries(st.integers(0, count - 1), st.sampled_from(list(FAULTS)), min_size=1, max_size=8))
    heard = []
    for index, record in enumerate(right_records()):
        heard += FAULTS[faults[index]](record) if index in faults else [record]
    return heard


@settings(max_examples=25)
@given(spoilt_records())
def test_every_container_gives_the_same_verdicts(records):
    expected = verdicts(as_json(records))
    for route in ROUTES[:-1]:
        assert verdicts(route(records)) == expected, route.__name__


@settings(max_examples=25)
@given(spoilt_records(), st.randoms(use_true_random=False))
def test_the_order_of_the_files_changes_no_verdict_reason_or_witness(records, random):
    random.shuffle(records)
    shares = [sorted(records[part::3], key=lambda record: record.epoch) for part in range(3)]
    files = [random.choice(ROUTES)(share) for share in shares]
    expected = verdicts(*files, reasons=True)
    assert verdicts(*reversed(files), reasons=True) == expected
    assert verdicts(*files[1:], files[0], reasons=True) == expected


@pytest.mark.parametrize("route", [as_strings, as_rinex, as_a_receivers, as_json])
def test_a_channel_of_99_is_suspect_by_every_route_that_can_hold_it(route):
    (record, *_) = glonav.read(route([replace(right_records()[0], channel=99)])).records
    assert (record.channel, record.suspect) == (99, "channel = 99 is outside its range of -7 to 13")


@pytest.mark.parametrize("fault", ["wrong clock", "turned", "misfiled", "half an hour late", "a day late", "no orbit"])
def test_the_faults_of_these_tests_are_found(fault):
    first, *others = right_records()
    assert [verdict for *_, verdict in verdicts(as_json([*FAULTS[fault](first), *others]))].count("True") == 1
