"""RTCM 3 packets and message 1020, made and taken apart by the second transcription and with none of glonav's code.

A message is a dict of whole steps of each LSB, under the transcription's names.
"""

from tests.support import messages
from tests.support.transcription_rtcm import MESSAGE_1020

_ROWS = {row.name.replace("^", "_").replace("+", "_plus_"): row for row in MESSAGE_1020.rows}
# The ephemeris and time corrections of `messages`, sent at 15:02:30 in Moscow for a t_b of 15:15.
MESSAGE = {
    "type": 1020,
    "slot": 2,
    "k_plus_7": 3,
    "C_n": 1,
    "C_n_valid": 1,
    "P1": 1,
    "t_k_hours": 15,
    "t_k_minutes": 2,
    "t_k_half": 1,
    "B_n": 0,
    "P2": 1,
    "t_b": 61,
    **dict(zip(("x", "y", "z"), messages.POSITION_STEPS, strict=True)),
    **dict(zip(("vx", "vy", "vz"), messages.VELOCITY_STEPS, strict=True)),
    **dict(zip(("ax", "ay", "az"), messages.ACCELERATION_STEPS, strict=True)),
    "P3": 1,
    "gamma_n": 3,
    "P": 3,
    "l_n": 0,
    "tau_n": -123_457,
    "delta_tau_n": -5,
    "E_n": 9,
    "P4": 1,
    "F_T": 6,
    "N_T": messages.DAY_NUMBER,
    "M": 2,
    "extra_data": 1,
    "N_A": messages.DAY_NUMBER,
    "tau_c": -16,
    "N4": messages.N4,
    "tau_GPS": 11,
    "second_l_n": 0,
    "reserved": 0,
}


def crc24(data):
    remainder = 0
    for byte in data:
        remainder ^= byte << 16
        for _ in range(8):
            remainder <<= 1
            if remainder >> 24:
                remainder ^= 0x1864CFB
    return remainder.to_bytes(3)


def packet(body):
    covered = b"\xd3" + len(body).to_bytes(2) + body
    return covered + crc24(covered)


def payload(**changed):
    """Return the 45 bytes of `MESSAGE`, with some words changed."""
    assert changed.keys() <= _ROWS.keys()
    words = MESSAGE | changed
    digits = ""
    for name, row in _ROWS.items():
        if row.coding == "S":
            sign = "1" if words[name] < 0 else "0"
            digits += f"{sign}{abs(words[name]):0{row.width - 1}b}"
        else:
            digits += f"{words[name]:0{row.width}b}"
    assert len(digits) == 360
    return int(digits, 2).to_bytes(45)


def messages_in(data):
    """Return the words of each message in a run of packets, which must all be sound and of message 1020."""
    found = []
    for start in range(0, len(data), 51):
        body = data[start + 3 : start + 48]
        assert data[start : start + 51] == packet(body)
        digits = f"{int.from_bytes(body):0360b}"
        words = {}
        for name, row in _ROWS.items():
            own = digits[row.first - 1 : row.last]
            if row.coding == "S" and own[0] == "1":
                words[name] = -int(own[1:], 2)
            else:
                words[name] = int(own, 2)
        found.append(words)
    return found
