"""Check bits, times and orbits from the documents' equations. Like the transcription, it imports nothing of glonav."""

import math
from datetime import datetime, timedelta
from fractions import Fraction

from bitstring import Bits

from tests.support import transcription_cdma, transcription_fdma
from tests.support.transcription import IN_SI
from tests.support.transcription_names import in_glonav_terms

# C1 to C7 and the overall sum, as RTKLIB and libswiftnav have them.
HAMMING_SUMS = (
    *(0x0AAAAB55555556AAAD5B01, 0x0CCCCD9999999B33366D02, 0x10F0F1E1E1E1E3C3C78E04, 0x00FF01FE01FE03FC07F008),
    *(0x1F0001FFFE0003FFF80010, 0x000001FFFFFFFC00000020, 0x1FFFFE0000000000000040, 2**85 - 1),
)
CRC_16 = sum(2**power for power in (16, 14, 13, 11, 10, 9, 8, 6, 5, 1, 0))
CRC_24 = sum(2**power for power in (24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0))
LENGTHS = {"FDMA": 85, "L1OC": 250, "L3OC": 300}
# The midnights after the leap seconds since GPS - UTC was 14 s.
LEAP_SECONDS = datetime(2009, 1, 1), datetime(2012, 7, 1), datetime(2015, 7, 1), datetime(2017, 1, 1)
MOSCOW = timedelta(hours=3)
GM, RADIUS, J2, RATE = 398600.4418e9, 6378136.0, 1082625.75e-9, 7.292115e-5


def is_sound(string, length):
    if length == 85:
        return not any((string & mask).bit_count() % 2 for mask in HAMMING_SUMS)
    generator = CRC_16 if length in (125, 250) else CRC_24
    while string.bit_length() >= generator.bit_length():
        string ^= generator << (string.bit_length() - generator.bit_length())
    return string == 0


def table_of(message, string, length, frame=None):
    if message == "FDMA":
        tables = transcription_fdma.FRAME_5 if frame == 5 else transcription_fdma.STRINGS
        return tables[string >> 80]
    bits_to_its_end = 18 if message == "L1OC" else 26
    return transcription_cdma.string(message, (string >> (length - bits_to_its_end)) % 64)


def rows_and_values(table, string):
    """Each row under glonav's name, with its value in the row's own unit."""
    bits = Bits.from_string(f"0b{string:0{table.length}b}")
    return [(row, table.value(bits, row)) for row in map(in_glonav_terms, table.rows)]


def words_of(table, string):
    """The words of a string in SI."""
    words = {}
    for row, value in rows_and_values(table, string):
        if row.coding in "US" and row.fixed is None:
            words[row.name] = value * IN_SI[row.unit][1]
    return words


def words_of_all(message, texts):
    words = {"beta": 0, "tau_c_dot": 0}
    for text in texts:
        string = int(text, 16)
        assert is_sound(string, LENGTHS[message])
        words |= words_of(table_of(message, string, LENGTHS[message]), string)
    return words


def gps_seconds(text, scale):
    """A date and time on a scale, as exact seconds of GPS time since 2000."""
    minute = datetime.fromisoformat(text[:16])
    seconds = Fraction(text[17:].removesuffix("Z"))
    if scale == "moscow":
        minute -= MOSCOW
    if scale != "gps":
        seconds += 14 + sum(minute >= leap for leap in LEAP_SECONDS)
    return int((minute - datetime(2000, 1, 1)).total_seconds()) + seconds


def t_b_of(words):
    moscow = datetime(1992 + 4 * words["n4"], 1, 1) + timedelta(days=words["n_t"] - 1, seconds=words["t_b"])
    return gps_seconds(moscow.isoformat(), "moscow")


def corrected(words, reading):
    """GLONASS time, UTC(SU) and GPS time for a reading of the satellite's clock, all as `gps_seconds`."""
    tau, gamma, beta, tau_c, tau_c_dot, tau_gps = (
        Fraction(words[name]) for name in ("tau", "gamma", "beta", "tau_c", "tau_c_dot", "tau_gps")
    )
    dt = reading - t_b_of(words)
    glonass = reading + tau - gamma * dt - beta * dt**2
    return {"glonass": glonass, "utc": glonass + tau_c + tau_c_dot * dt, "gps": glonass + tau_gps}


def simplified_model(words, dt, *, j2=J2, z_term=3, coriolis=-2, lunisolar=1):
    """Position and velocity after `dt` seconds. The other arguments plant the bugs that decoders have."""

    def rates(state):
        x, y, z, vx, vy, vz = state
        r = math.hypot(x, y, z)
        a = 1.5 * j2 * GM * RADIUS**2 / r**5
        b = 5 * z**2 / r**2
        ax = -GM * x / r**3 - a * x * (1 - b) + RATE**2 * x + 2 * RATE * vy + lunisolar * words["ax"]
        ay = -GM * y / r**3 - a * y * (1 - b) + RATE**2 * y + coriolis * RATE * vx + lunisolar * words["ay"]
        az = -GM * z / r**3 - a * z * (z_term - b) + lunisolar * words["az"]
        return vx, vy, vz, ax, ay, az

    def moved(state, rate, seconds):
        return [value + seconds * change for value, change in zip(state, rate, strict=True)]

    state = [words[name] for name in ("x", "y", "z", "vx", "vy", "vz")]
    step = dt / 40
    for _ in range(40):
        k1 = rates(state)
        k2 = rates(moved(state, k1, step / 2))
        k3 = rates(moved(state, k2, step / 2))
        k4 = rates(moved(state, k3, step))
        for rate, weight in (k1, 1), (k2, 2), (k3, 2), (k4, 1):
            state = moved(state, rate, step * weight / 6)
    return state[:3], state[3:]
