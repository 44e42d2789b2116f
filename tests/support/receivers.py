"""Ephemerides as receivers give them, written from the makers' descriptions and with none of glonav's code."""

import base64
import binascii
import json
import math
import struct
from datetime import timedelta

from tests.support import wrap


def sbf(record, **changed):
    """Return an ephemeris as GLONav in revision 1. `changed` replaces its state, tau or gamma."""
    week, seconds = wrap.gps_week_and_seconds(record.epoch)
    words = vars(record) | changed
    state = *words["position"], *words["velocity"], *words["acceleration"]
    body = struct.pack("<IHBB", 1000 * seconds, week, wrap.slot(record) + 37, record.channel + 8)
    body += struct.pack("<3d6f", *(metres / 1000 for metres in state))
    body += struct.pack("<3fIH", words["gamma"], words["tau"], record.delta_tau, seconds, week % 1024)
    body += struct.pack("<4BH", record.interval // 60, record.p2, record.e_n, record.b_n, record.t_b // 60)
    body += struct.pack("<4BHHB3x", record.model, record.p, 0, record.p4, record.n_t, int(100 * record.accuracy), 1)
    return wrap.sbf_block(4004 | 1 << 13, body)


def novatel_fields(record):
    """Return the 29 fields of GLOEPHEMERIS."""
    week, seconds = wrap.gps_week_and_seconds(record.epoch)
    fields = [wrap.slot(record) + 37, record.channel + 7, record.model, 0]
    fields += [week, 1000 * seconds, wrap.MOSCOW - wrap.GPS_UTC, record.n_t, 0, 0, record.t_b // 900, record.b_n]
    fields += [*record.position, *record.velocity, *record.acceleration]
    fields += [record.tau, record.delta_tau, record.gamma, record.t_k, record.p, record.f_t, record.e_n]
    fields.append(record.p1 | record.p2 << 2 | record.p3 << 3 | record.p4 << 4)
    return fields


def novatel_binary(record):
    week, seconds = wrap.gps_week_and_seconds(record.epoch)
    body = struct.pack("<HHBBHIIHBBII12d5I", *novatel_fields(record))
    return wrap.novatel_packet(723, body, week, 1000 * seconds)


def novatel_text(record, abbreviated=False):
    week, seconds = wrap.gps_week_and_seconds(record.epoch)
    fields = [f"{field:.16e}" if isinstance(field, float) else field for field in novatel_fields(record)]
    return wrap.novatel_line("GLOEPHEMERIS", fields, week, f"{seconds}.000", abbreviated)


def sbp_packet(msg_type, payload, sender=1):
    covered = struct.pack("<HHB", msg_type, sender, len(payload)) + payload
    return b"U" + covered + struct.pack("<H", binascii.crc_hqx(covered, 0))


def sbp_object(packet):
    """Return an SBP packet as the object of its JSON form."""
    msg_type, sender = struct.unpack_from("<HH", packet, 1)
    payload = base64.b64encode(packet[6:-2]).decode()
    return {"msg_type": msg_type, "sender": sender, "payload": payload, "crc": int.from_bytes(packet[-2:], "little")}


def sbp(record):
    week, seconds = wrap.gps_week_and_seconds(record.epoch)
    payload = struct.pack("<BBIHfIBB", wrap.slot(record), 3, seconds, week, record.accuracy, 2400, 1, 0)
    payload += struct.pack("<3f6d", record.gamma, record.tau, record.delta_tau, *record.position, *record.velocity)
    payload += struct.pack("<3fBB", *record.acceleration, record.channel + 8, record.t_b // 900)
    return sbp_packet(139, payload)


def sbp_json(record):
    return json.dumps(sbp_object(sbp(record))).encode() + b"\n"


def agl(almanac):
    """Return an almanac as its three lines in an almanac file."""
    moscow = almanac.epoch + timedelta(seconds=wrap.MOSCOW)
    date = f"{moscow:%d %m %Y}"
    t_lambda = moscow.timestamp() % wrap.DAY
    times = t_lambda, 0, 0, almanac.tau_a
    orbit = (
        almanac.node_longitude / math.pi,
        (almanac.inclination - math.radians(63)) / math.pi,
        almanac.perigee / math.pi,
        almanac.eccentricity,
        almanac.period - 43200,
        almanac.period_rate,
    )
    second_line = f"{almanac.sat[1:]} {almanac.channel} 1 {date} " + " ".join(f"{number:.9E}" for number in times)
    third_line = " ".join(f"{number:.7E}" for number in orbit)
    return f"{date} 0\n{second_line}\n{third_line}\n".encode()
