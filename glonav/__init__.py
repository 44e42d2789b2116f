"""Decode GLONASS navigation messages (L1OF, L2OF, L1OC, L3OC) into ephemerides and corrected time.

The names in `__all__`, and `glonav.testing`, are the public interface. Values are SI, in PZ-90, signed as broadcast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from glonav.version import __version__

if TYPE_CHECKING:
    from glonav.bits.field import Field
    from glonav.bits.layout import Layout
    from glonav.errors import GlonavError, GlonavWarning, InputError, OutOfReachError
    from glonav.formats.written import Written
    from glonav.framing.string import String
    from glonav.framing.summary import Event, Summary
    from glonav.live import Decoder
    from glonav.navigation import Navigation, read
    from glonav.orbit.carriers import carrier_frequency
    from glonav.orbit.sighting import Sighting
    from glonav.orbit.states import States
    from glonav.records import (
        Almanac,
        ClockParameters,
        EarthRotation,
        Ephemeris,
        Ionosphere,
        LeapSecond,
        LongTermModel,
        Record,
        Records,
        TimeParameters,
        YawTurn,
    )
    from glonav.regression.compare import check
    from glonav.regression.comparison import Comparison
    from glonav.regression.differences import Difference
    from glonav.reporting.accuracy import Accuracy, accuracy
    from glonav.reporting.promises.judging import promises
    from glonav.reporting.promises.terms import Promise
    from glonav.simulation.simulate import simulate
    from glonav.simulation.stream import Simulation
    from glonav.strings.decoding import decode_string
    from glonav.strings.encoding import encode_string
    from glonav.strings.lookup import layout
    from glonav.strings.reading import read_fields, read_strings
    from glonav.time.engine import Clock, Correction
    from glonav.time.instant import Instant
    from glonav.time.time_of_day import TimeOfDay, correct_time_of_day

# Each name is imported when it is first used, so that a command pays only for what it needs.
_NAMES_BY_MODULE = {
    "bits.field": ["Field"],
    "bits.layout": ["Layout"],
    "errors": ["GlonavError", "GlonavWarning", "InputError", "OutOfReachError"],
    "formats.written": ["Written"],
    "framing.string": ["String"],
    "framing.summary": ["Event", "Summary"],
    "live": ["Decoder"],
    "navigation": ["Navigation", "read"],
    "orbit.carriers": ["carrier_frequency"],
    "orbit.sighting": ["Sighting"],
    "orbit.states": ["States"],
    "records": [
        "Almanac",
        "ClockParameters",
        "EarthRotation",
        "Ephemeris",
        "Ionosphere",
        "LeapSecond",
        "LongTermModel",
        "Record",
        "Records",
        "TimeParameters",
        "YawTurn",
    ],
    "regression.compare": ["check"],
    "regression.comparison": ["Comparison"],
    "regression.differences": ["Difference"],
    "reporting.accuracy": ["Accuracy", "accuracy"],
    "reporting.promises.judging": ["promises"],
    "reporting.promises.terms": ["Promise"],
    "simulation.simulate": ["simulate"],
    "simulation.stream": ["Simulation"],
    "strings.decoding": ["decode_string"],
    "strings.encoding": ["encode_string"],
    "strings.lookup": ["layout"],
    "strings.reading": ["read_fields", "read_strings"],
    "time.engine": ["Clock", "Correction"],
    "time.instant": ["Instant"],
    "time.time_of_day": ["TimeOfDay", "correct_time_of_day"],
}
__all__ = [
    "Accuracy",
    "Almanac",
    "Clock",
    "ClockParameters",
    "Comparison",
    "Correction",
    "Decoder",
    "Difference",
    "EarthRotation",
    "Ephemeris",
    "Event",
    "Field",
    "GlonavError",
    "GlonavWarning",
    "InputError",
    "Instant",
    "Ionosphere",
    "Layout",
    "LeapSecond",
    "LongTermModel",
    "Navigation",
    "OutOfReachError",
    "Promise",
    "Record",
    "Records",
    "Sighting",
    "Simulation",
    "States",
    "String",
    "Summary",
    "TimeOfDay",
    "TimeParameters",
    "Written",
    "YawTurn",
    "__version__",
    "accuracy",
    "carrier_frequency",
    "check",
    "correct_time_of_day",
    "decode_string",
    "encode_string",
    "layout",
    "promises",
    "read",
    "read_fields",
    "read_strings",
    "simulate",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                value = getattr(import_module(f"glonav.{module}"), name)
                globals()[name] = value  # so that it is looked up only once
                return value
        raise AttributeError(f"module 'glonav' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted(__all__)
