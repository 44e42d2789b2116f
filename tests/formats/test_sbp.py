import json

import pytest

from glonav.formats.sbp import SbpJsonReader, SbpReader
from tests.support import messages
from tests.support.messages import ABSURD_NUMBERS, DELTA_TAU, EPHEMERIS, Reading, assert_has, laid_out, record
from tests.support.receivers import sbp_object, sbp_packet

START = {"slot": (0, "B", 2), "seconds": (2, "I", messages.T_B_GPS), "week": (6, "H", messages.GPS_WEEK)}
CURRENT = START | {
    "F_T": (8, "f", 2.5),
    "valid": (16, "B", 1),
    "health": (17, "B", 0),
    "gamma": (18, "f", EPHEMERIS.gamma),
    "tau": (22, "f", EPHEMERIS.tau),
    "delta tau": (26, "f", DELTA_TAU),
    "position": (30, "3d", EPHEMERIS.position),
    "velocity": (54, "3d", EPHEMERIS.velocity),
    "acceleration": (78, "3f", EPHEMERIS.acceleration),
    "channel": (90, "B", 4),
}
OLD_START = START | {
    "F_T": (8, "d", 2.5),
    "valid": (20, "B", 1),
    "health": (21, "B", 0),
    "gamma": (22, "d", EPHEMERIS.gamma),
    "tau": (30, "d", EPHEMERIS.tau),
}
OLD = OLD_START | {
    "delta tau": (38, "d", DELTA_TAU),
    "position": (46, "3d", EPHEMERIS.position),
    "velocity": (70, "3d", EPHEMERIS.velocity),
    "acceleration": (94, "3d", EPHEMERIS.acceleration),
    "channel": (118, "B", 4),
}
OLDEST = OLD_START | {"state": (38, "9d", (*EPHEMERIS.position, *EPHEMERIS.velocity, *EPHEMERIS.acceleration))}
BAD_CHECKSUM = "frame with a bad checksum"
NO_OBJECT = "damaged line: it is not one JSON object with a `payload` in base64"


def packet(**changed):
    return sbp_packet(0x8B, laid_out(92, CURRENT, **changed), sender=0xFFFF)


def line(**changed):
    return json.dumps(sbp_object(packet()) | changed) + "\n"


@pytest.mark.parametrize(("msg_type", "size", "fields"), [(0x8B, 92, CURRENT), (0x88, 120, OLD), (0x87, 119, OLD)])
def test_every_field_of_an_ephemeris(msg_type, size, fields):
    found = record(sbp_packet(msg_type, laid_out(size, fields)), "sbp")
    assert_has(found, EPHEMERIS, delta_tau=DELTA_TAU, f_t=2, healthy=True)


def test_the_oldest_form_has_no_channel_and_no_delta_tau():
    assert_has(record(sbp_packet(0x85, laid_out(110, OLDEST)), "sbp"), EPHEMERIS, channel=None, delta_tau=None)


def test_any_health_but_0_is_unhealthy():
    assert not record(packet(health=1), "sbp").healthy


@pytest.mark.parametrize("channel", [0, 255])
def test_a_channel_byte_of_0_or_255_is_unknown(channel):
    assert record(packet(channel=channel), "sbp").channel is None


def test_a_leap_second_that_the_table_lacks_does_not_move_the_epoch():
    assert record(packet(seconds=messages.T_B_GPS + 1), "sbp").epoch == EPHEMERIS.epoch


def test_an_ephemeris_that_is_not_valid_is_counted():
    reading = Reading(SbpReader, packet(valid=0) + packet())
    assert (reading.record_places, reading.losses) == ([100], [(0, "ephemeris that the receiver marks as not valid")])


@pytest.mark.parametrize(("msg_type", "size"), [(0x8B, 93), (0x8A, 92)])
def test_another_type_or_length_is_passed_over(msg_type, size):
    assert Reading(SbpReader, sbp_packet(msg_type, laid_out(size, CURRENT))).record_places == []


@pytest.mark.parametrize("at", [3, 97, 98, 99])
def test_the_crc_covers_sender_and_payload(at):
    damaged = bytearray(packet())
    damaged[at] ^= 1
    assert (0, BAD_CHECKSUM) in Reading(SbpReader, bytes(damaged)).losses


def test_a_log_is_recognised_by_an_ephemeris():
    assert SbpReader.recognises(packet())
    assert not SbpReader.recognises(sbp_packet(0x8A, b"\0"))


def test_messages_are_named_by_their_type_once_there_are_enough_to_rule_out_chance():
    assert SbpReader.contents(sbp_packet(258, b"\0") + packet()) == ["message 258", "message 139"]
    assert SbpReader.contents(sbp_packet(258, b"\0")) == []
    assert SbpJsonReader.contents(b'{"msg_type" : 258} {"msg_type": "chat"}') == ["message 258"]


@pytest.mark.parametrize("form", ["{}", '{{"data": {}}}', "[{},", " {}]"])
def test_json_may_be_nested_in_data_or_be_part_of_an_array(form):
    assert_has(record(form.format(line().strip()).encode(), "sbp-json"), EPHEMERIS)


def test_a_json_record_is_placed_at_its_line_and_given_once():
    reading = Reading(SbpJsonReader, line() + "text\n" + line(msg_type=138), line(msg_type=65_535) + line())
    assert (reading.record_places, reading.losses) == ([1, 5], [])


def test_json_numbers_may_be_text():
    message = {key: str(value) for key, value in sbp_object(packet()).items()}
    assert Reading(SbpJsonReader, json.dumps(message)).record_places == [1]


@pytest.mark.parametrize("missing", ["sender", "crc"])
def test_without_sender_or_crc_the_payload_is_taken_as_it_is(missing):
    message = sbp_object(packet()) | {"sender": 7}
    del message[missing]
    assert Reading(SbpJsonReader, json.dumps(message)).record_places == [1]


@pytest.mark.parametrize("changed", [{"crc": 0}, {"sender": 0}, {"payload": "AAAA", "crc": None}], ids=str)
def test_json_with_a_wrong_crc_or_a_short_payload_is_counted(changed):
    assert Reading(SbpJsonReader, line(**changed)).losses == [(1, BAD_CHECKSUM)]


@pytest.mark.parametrize(
    "text",
    [line()[:-9], line(payload=None), line(payload="AA AA"), line(data=3), f"[[{line().strip()}] ]"],
    ids=["cut", "no payload", "not base64", "data is no object", "array"],
)
def test_a_line_that_is_no_message_is_counted(text):
    assert Reading(SbpJsonReader, text).losses == [(1, NO_OBJECT)]


@pytest.mark.parametrize("name", [*ABSURD_NUMBERS, "-1", "65536"])
@pytest.mark.parametrize("key", ["msg_type", "sender", "crc"])
def test_an_absurd_number_in_json_is_counted(key, name):
    reading = Reading(SbpJsonReader, line(**{key: "?"}).replace('"?"', ABSURD_NUMBERS.get(name, name)))
    assert (reading.record_places, len(reading.losses)) == ([], 1)
