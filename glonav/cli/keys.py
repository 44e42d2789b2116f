"""The keys of each command's rows, in order, with their unit and meaning. The manual's page is made from these.

The keys of records are in `records/schema.py`.
"""

from glonav.orbit.carriers import SIGNALS
from glonav.records.kinds import CLOCK, COMMON_KEYS, EPHEMERIS, RecordKind

Keys = dict[str, tuple[str, str]]

_SAT = "", "the satellite, such as `R05`"
_MESSAGE = "", "`FDMA`, `L1OC` or `L3OC`"
_POINT = "", "what the position is of: the `phase centre` (FDMA) or the `centre of mass` (CDMA)"


def _of_records(kind: RecordKind, name: str) -> tuple[str, str]:
    return kind.keys[name].unit, kind.keys[name].meaning


# What `decode` prints before the keys of a record.
HEADING: Keys = {
    "schema": ("", "the version of the format, 1"),
    "kind": ("", "the kind of record, as headed below"),
}
STRINGS: Keys = {
    "kind": ("", "always `string`"),
    "message": _MESSAGE,
    "signal": ("", "`L1OF`, `L2OF`, `L1OC` or `L3OC`, where the log tells"),
    "sat": ("", "the sender, where the log or the string tells"),
    "type": ("", "the string's number (FDMA) or type (CDMA)"),
    "hex": ("", "its bits"),
    "status": ("", "by the check bits alone: `ok`, `corrected` or `bad`; `unchecked` if it came without them"),
    "table": ("", "the name of the bit table that it was read by"),
    "inferred": _of_records(EPHEMERIS, "inferred"),
    "channel": _of_records(EPHEMERIS, "channel"),
    "time": ("UTC", "the log's time tag"),
    "file": ("", "the file that held it"),
    "place": ("", "the byte, line, bit or value at which it starts"),
    "fields": ("SI", "its words, as the bit tables name them. Raw bits too wide for a JSON number are hex text"),
}
TIME: Keys = {
    "sat": _SAT,
    "message": _MESSAGE,
    "healthy": _of_records(EPHEMERIS, "healthy"),
    "t_b": ("UTC", "the epoch of the clock words that were used"),
    "satellite": ("Moscow", "the instant on the satellite's clock"),
    "glonass": ("Moscow", "the same instant in GLONASS time"),
    "utc": ("UTC", "in UTC(SU)"),
    "gps": ("GPS", "in GPS time"),
    "ut1": ("UT1", "in UT1"),
    "satellite_to_glonass": ("s", "GLONASS time - the satellite's clock"),
    "glonass_to_utc": ("s", "UTC(SU) + 3 h - GLONASS time"),
    "glonass_to_gps": ("s", "GPS time - GLONASS time, without the whole seconds"),
    "ut1_utc": ("s", "UT1 - UTC(SU)"),
    "gps_utc": ("s", "GPS time - UTC, the whole seconds"),
    **{f"{scale}_accuracy": ("s", f"what the system promises for `{scale}`") for scale in ("glonass", "utc", "gps")},
    **{f"{word}_source": ("", f"the satellite whose `{word}` was used") for word in ("tau_c", "tau_gps")},
    "leap_step": ("s", "a leap second that is announced"),
    "leap_epoch": ("UTC", "the midnight after it"),
    "t_b_source": _of_records(CLOCK, "t_b_source"),
}
ORBIT: Keys = {
    "time": ("", "when the state holds, on the scale of `--scale`"),
    "sat": _SAT,
    **dict.fromkeys("xyz", ("m", "position in PZ-90")),
    **{f"v{axis}": ("m/s", "velocity, relative to the turning Earth") for axis in "xyz"},
    "clock": ("s", "the satellite's clock - GLONASS time"),
    "drift": ("s/s", "the rate of `clock`"),
    "status": ("", "`ok`, `suspect` or `unhealthy`"),
    "message": _MESSAGE,
    "reference_point": _POINT,
    "channel": _of_records(EPHEMERIS, "channel"),
    "epoch": ("UTC", "the epoch of the record that was used"),
}
SITE: Keys = {
    "azimuth": ("rad", "from north towards east"),
    "elevation": ("rad", "above the horizon"),
    "range": ("m", "the distance from the site at that time"),
    "range_rate": ("m/s", "positive as the satellite recedes"),
    **{f"doppler_{name.lower()}": ("Hz", "the shift of that carrier, if the satellite sends it") for name in SIGNALS},
}
ACCURACY: Keys = {
    "sat": ("", "the satellite; null for all together"),
    "states": ("", "how many states were compared"),
    "orbit_median": ("m", "the median distance between broadcast and precise position"),
    "orbit_95": ("m", "its 95th percentile"),
    **{
        f"{axis}_{figure}": ("m", f"the {figure} of broadcast - precise, {way}")
        for axis, way in (("radial", "upwards"), ("along", "along the track"), ("across", "across the track"))
        for figure in ("mean", "rms")
    },
    "clock_rms": ("s", "the rms of broadcast - precise clock, without what all satellites share"),
    "clock_scatter": ("s", "the same without each satellite's own mean"),
    "clock_promise": ("s", "what the system promises"),
}
PROMISES: Keys = {
    "promise": ("", "`clock`, `stability`, `utc`, `offset` or `gps`"),
    "sat": ("", "the satellite; null for the system"),
    "limit": ("s", "what is promised. That of `stability` has no unit"),
    "value": ("s", "what the input shows, to be held against `limit`; null if it shows nothing"),
    "basis": ("", "how the value was found, or what is lacking. It is for people, and may change"),
    "verdict": ("", "`kept`, `broken` or `unknown`"),
}
CONFORM: Keys = {
    "task": ("", "`words`, `time` or `orbit`; null in a row that tells of a problem with the whole run"),
    "message": _MESSAGE,
    "table": ("", "the name of the bit table, for `words`"),
    "word": ("", "the word, time scale or vector; or `check bits`, `rejection`, `frame` or `answer`"),
    "verdict": ("", "`passed`, `failed` or `not covered`; or `differs`, where the layout is only inferred"),
    "inferred": _of_records(EPHEMERIS, "inferred"),
    **dict.fromkeys(("passed", "failed", "not_covered"), ("", "in how many cases it was right, wrong, and not given")),
    "source": ("", "the string and the bits that hold the word"),
    "hint": ("", "a known bug that fits, or the problem"),
    "about": ("", "what the smallest failing case tries"),
    "case": ("", "that case, as the command got it"),
    "expected": ("SI", "the right value in that case"),
    "answer": ("SI", "the command's value"),
}
CHECK: Keys = {
    "change": (
        "",
        "a word has `changed`; a record is `missing` from the input or `extra` in it; or a part of the reference is "
        "`not compared`",
    ),
    "kind": ("", "the kind of record; `string`, `state` or `corrected time` for a row; or `column`, `line` or `file`"),
    **{name: (COMMON_KEYS[name].unit, COMMON_KEYS[name].meaning) for name in ("sat", "message", "epoch")},
    "word": ("", "the key that differs"),
    "found": ("SI", "the input's value: against a decoder, the broadcast"),
    "expected": ("SI", "the reference's value"),
    "lsb": ("LSB", "found - expected, in least significant bits"),
    "source": ("", "the string and the bits that hold the word"),
    "hint": ("", "a known bug that fits"),
    "against": ("", "what the reference is: a `golden file`, another `decoder`, or with `--receiver` the `strings`"),
    "hex": ("", "the bits of a single string"),
}
