"""The schema: each key of each kind of record, once, with its type, unit, meaning and "not known".

The tables, JSON Lines, CSV and docs/keys.md all follow from these rows, and `keys.py` says how to write one.
Values are SI, in PZ-90, with the signs as broadcast. A word that the message or the file does not carry is None.
"""

from datetime import datetime
from typing import ClassVar, Literal

from glonav.layouts.codes import CDMA_ACCURACY, FDMA_ACCURACY, P1_MINUTES
from glonav.records.codes import MessageCode, OriginCode, ReferencePointCode, TbSourceCode
from glonav.records.keys import derived, key, record, word
from glonav.records.values import COUNT, SATELLITE, TEXT, WITNESSES, Coded, Vector
from glonav.time.calendar import DAY, MINUTE, MOSCOW, block_and_day, moscow_day, to_label
from glonav.types import Message, Origin, Witness


@record
class Record:
    """What all records have.

    `sat` is "R05", or None where the input does not say. `message` is "FDMA", "L1OC" or "L3OC"; it is "LXOC" for
    a RINEX record that could be either of those two. `epoch` and `frame_time`, the first time it was sent, are UTC.
    `copies` counts receptions, and `repaired` those among them with a repaired string. `suspect` is None, or the
    reason not to trust the record. `inferred` is true where the bit table was deduced and has no source.
    `l_n` (FDMA) or `l_j` (CDMA) is 1 where the sender flags the data as invalid. `origin` is the best source that gave
    the record: "strings", "receiver", "rtcm" or "rinex". `confirmed_by` names what bears a trusted record out, and is
    empty if nothing does. `==` leaves `origin` and `confirmed_by` out.
    """

    kind: ClassVar[str]

    sat: str | None = key(
        "",
        "the satellite that is described, or else the sender; null where the input does not say",
        stored_as=SATELLITE,
        column="slot",
    )
    message: Message | Literal["LXOC"] = key(
        "",
        "`FDMA`, `L1OC` or `L3OC`; `LXOC` for a RINEX record that could be either of the last two",
        stored_as=Coded(MessageCode),
    )
    epoch: datetime = key("UTC", "when the values hold")
    copies: int = key("", "how often the record was received", default=1, stored_as=COUNT)
    repaired: int = key("", "how many of those receptions rest on a repaired string", default=0, stored_as=COUNT)
    suspect: str | None = key("", "null, or the reason not to trust the record", default=None, stored_as=TEXT)
    inferred: bool = key("", "whether the bit table was deduced, and has no source", default=False)
    frame_time: datetime | None = key("UTC", "when it was first sent", default=None, column="sent")
    origin: Origin | None = key(
        "",
        "the best source that gave it: `strings`, `receiver`, `rtcm` or `rinex`",
        default=None,
        stored_as=Coded(OriginCode, null=OriginCode.UNKNOWN),
        compare=False,
    )
    l_n: int | None = word("", "FDMA: 1 where the sender flags the data as invalid", default=None)
    l_j: int | None = word("", "CDMA: 1 where the sender flags the data as invalid", default=None)
    confirmed_by: tuple[Witness, ...] = key(
        "", "what bears the record out; empty if nothing does", default=(), stored_as=WITNESSES, compare=False
    )


@record
class Ephemeris(Record):
    """A satellite's clock and state at `epoch`, its t_b.

    `tau` (s), `gamma` (s/s), `beta` (1/s), `position` (m), `velocity` (m/s), `acceleration` (m/s^2) and
    `delta_tau` (s). `phase_centre` is the antenna's offset in body axes (m). The short names are the flags, codes
    and ages of the bit tables, as broadcast: `e_n` counts days, `e_e` and `e_t` count 6 h.
    """

    kind = "ephemeris"

    sat: str = key("", "the satellite that is described", stored_as=SATELLITE, column="slot")
    tau: float = word("s", "GLONASS time - satellite clock")
    gamma: float = word("s/s", "how much faster the satellite's clock runs than GLONASS time")
    beta: float = word("1/s", "half the rate of `gamma`; 0 for FDMA", default=0.0)
    position: Vector = word("m", "x, y and z in PZ-90", parts=("x", "y", "z"))
    velocity: Vector = word("m/s", "the rate of the position, relative to the turning Earth", parts=("vx", "vy", "vz"))
    acceleration: Vector = word("m/s^2", "the pull of Moon and Sun, to be taken as constant", parts=("ax", "ay", "az"))
    channel: int | None = key("", "the FDMA frequency channel k", default=None)
    healthy: bool = key(
        "", "false if any health flag says that the satellite is not to be used", default=True, every_source_gives=True
    )
    delta_tau: float | None = word("s", "FDMA: L2 delay - L1 delay. CDMA: the offset between signals", default=None)
    model: int | None = word("", "the satellite's type M", default=None)
    f_t: int | None = word("", "the code of the range (FDMA) or clock (CDMA) accuracy; see `accuracy`", default=None)
    p2: int | None = word("", "FDMA: t_b is odd (1) or even (0). CDMA: 1 = yaw turn or mode change", default=None)
    e_n: int | None = word("day", "FDMA: the age of the data", default=None)
    b_n: int | None = word("", "FDMA: health; 4 and up = faulty", default=None)
    c_n: int | None = word("", "FDMA: the satellite's health as the almanac has it, 1 = usable", default=None)
    p: int | None = word("", "FDMA: where tau_c and tau_gps are computed", default=None)
    p1: int | None = word("", "FDMA: the code of the spacing of t_b", default=None)
    p3: int | None = word("", "FDMA: how many almanacs the frame has", default=None)
    p4: int | None = word("", "FDMA: 1 = fresh upload", default=None)
    h_j: int | None = word("", "CDMA: 1 = the signal is unhealthy", default=None)
    e_e: int | None = word("6 h", "CDMA: the age of the ephemeris", default=None)
    e_t: int | None = word("6 h", "CDMA: the age of the clock", default=None)
    r_e: int | None = word("", "CDMA: where the ephemeris is from", default=None)
    r_t: int | None = word("", "CDMA: where the clock words are from", default=None)
    f_e: int | None = word("", "CDMA: the code of the orbit's accuracy", default=None)
    phase_centre: Vector | None = word(
        "m",
        "CDMA: the antenna's offset from the centre of mass, in body axes",
        default=None,
        parts=("dx_pc", "dy_pc", "dz_pc"),
    )

    @property
    @derived("", follows_from=("message",), stored_as=Coded(ReferencePointCode))
    def reference_point(self) -> str:
        """What `position` is the position of: the `phase centre` (FDMA) or the `centre of mass` (CDMA)."""
        return ReferencePointCode.of_message(self.message).text

    @property
    @derived("m", follows_from=("message", "f_t"))
    def accuracy(self) -> float | None:
        """The sigma of a range that `f_t` stands for, in metres."""
        sigmas = FDMA_ACCURACY if self.message == "FDMA" else CDMA_ACCURACY
        if self.f_t is None or self.f_t not in sigmas:
            return None
        return float(sigmas[self.f_t])

    @property
    @derived("s", follows_from=("p1",))
    def interval(self) -> int | None:
        """The spacing of t_b that `p1` stands for, in seconds."""
        if self.p1 is None or self.p1 not in range(len(P1_MINUTES)):
            return None
        return P1_MINUTES[self.p1] * MINUTE

    @property
    @derived("", follows_from=("epoch",))
    def n4(self) -> int:
        """The four-year block of the epoch; block 1 starts in 1996."""
        block, _ = block_and_day(moscow_day(to_label(self.epoch)))
        return block

    @property
    @derived("day", follows_from=("epoch",))
    def n_t(self) -> int:
        """The Moscow day of the epoch within its block, from 1."""
        _, day = block_and_day(moscow_day(to_label(self.epoch)))
        return day

    @property
    @derived("s", follows_from=("epoch",))
    def t_b(self) -> int:
        """The epoch, in seconds from Moscow midnight."""
        return _moscow_time_of_day(self.epoch)

    @property
    @derived("s", follows_from=("frame_time",))
    def t_k(self) -> int | None:
        """`frame_time`, in seconds from Moscow midnight."""
        if self.frame_time is None:
            return None
        return _moscow_time_of_day(self.frame_time)


@record
class ClockParameters(Record):
    """A satellite's clock at `epoch`, its t_b, where no whole ephemeris holds it. The words are those of `Ephemeris`.

    `t_b_source` is "broadcast"; "given" by the caller; or "assumed", as the middle of the half hour of the time tag.
    """

    kind = "clock"

    sat: str = key("", "the satellite that is described", stored_as=SATELLITE, column="slot")
    tau: float = word("s", "GLONASS time - satellite clock")
    gamma: float = word("s/s", "how much faster the satellite's clock runs than GLONASS time")
    beta: float = word("1/s", "half the rate of `gamma`; 0 for FDMA", default=0.0)
    t_b_source: Literal["broadcast", "given", "assumed"] = key(
        "",
        "whether t_b was `broadcast`, `given` by the caller, or `assumed` from the time tag",
        default="broadcast",
        stored_as=Coded(TbSourceCode),
    )
    healthy: bool = key(
        "", "false if any health flag says that the satellite is not to be used", default=True, every_source_gives=True
    )
    delta_tau: float | None = word("s", "FDMA: L2 delay - L1 delay", default=None)
    model: int | None = word("", "the satellite's type M", default=None)
    f_t: int | None = word("", "the code of the range (FDMA) or clock (CDMA) accuracy", default=None)
    e_n: int | None = word("day", "FDMA: the age of the data", default=None)
    b_n: int | None = word("", "FDMA: health; 4 and up = faulty", default=None)
    h_j: int | None = word("", "CDMA: 1 = the signal is unhealthy", default=None)
    e_t: int | None = word("6 h", "CDMA: the age of the clock", default=None)
    r_t: int | None = word("", "CDMA: where the clock words are from", default=None)


@record
class TimeParameters(Record):
    """GLONASS time to UTC(SU) and to GPS time: `tau_c` (s), `tau_c_dot` (s/s), `tau_gps` (s).

    `epoch` is the start of Moscow day N^A for FDMA, and t_b for CDMA.
    """

    kind = "time"

    tau_c: float | None = word("s", "UTC(SU) + 3 h - GLONASS time", default=None)
    tau_c_dot: float | None = word("s/s", "the rate of `tau_c`; 0 for FDMA", default=None)
    tau_gps: float | None = word("s", "GPS time - GLONASS time, without the whole seconds", default=None)


@record
class Almanac(Record):
    """The coarse orbit of `sat`, whoever sent it. `epoch` is its first ascending node of the Moscow day.

    `node_longitude`, `inclination` and `perigee` (rad), the draconic `period` (s), `period_rate` (s/rev^2) and the
    clock correction `tau_a` (s). CDMA has no `channel` or `healthy`, but an age `e_a` (days) and the raw signal
    flags `sr_a`.
    """

    kind = "almanac"

    sat: str = key("", "the satellite that is described", stored_as=SATELLITE, column="slot")
    channel: int | None = key("", "the FDMA frequency channel k", default=None)
    healthy: bool | None = key("", "FDMA: false if the almanac says that the satellite is not to be used", default=None)
    tau_a: float = word("s", "the coarse clock correction")
    node_longitude: float = word(
        "rad", "the longitude at which the satellite crosses the equator northwards at `epoch`"
    )
    inclination: float = key("rad", "the orbit's inclination, with the nominal value added")
    eccentricity: float = word("", "the orbit's eccentricity")
    perigee: float = word("rad", "the argument of perigee")
    period: float = key("s", "the time from one ascending node to the next, with the nominal value added")
    period_rate: float = word("s/rev^2", "the rate of the period")
    model: int | None = word("", "the satellite's type M", default=None)
    e_a: int | None = word("day", "CDMA: the almanac's age, from its upload to the day that it is for", default=None)
    sr_a: int | None = word("", "CDMA: raw flags of the signals that the satellite sends", default=None)


@record
class EarthRotation(Record):
    """UT1 - UTC(SU) (s) and the pole (rad) at `epoch`, with their rates per second, and UTC(SU) - TAI (s)."""

    kind = "earth_rotation"

    ut1_utc: float = word("s", "UT1 - UTC(SU)")
    ut1_utc_dot: float = word("s/s", "the rate of `ut1_utc`: B2 in FDMA, B1 in CDMA")
    ut1_utc_ddot: float | None = word("s/s^2", "CDMA: B2, the second-order term of `ut1_utc`", default=None)
    x_p: float | None = word("rad", "CDMA: x of the pole", default=None)
    x_p_dot: float | None = word("rad/s", "CDMA: the rate of `x_p`", default=None)
    x_p_ddot: float | None = word("rad/s^2", "CDMA: the second-order term of `x_p`", default=None)
    y_p: float | None = word("rad", "CDMA: y of the pole", default=None)
    y_p_dot: float | None = word("rad/s", "CDMA: the rate of `y_p`", default=None)
    y_p_ddot: float | None = word("rad/s^2", "CDMA: the second-order term of `y_p`", default=None)
    utc_tai: int | None = word("s", "CDMA: UTC(SU) - TAI", default=None)


@record
class Ionosphere(Record):
    """The ionosphere model's density factor `c_a`, solar index `c_f107` (sfu) and geomagnetic index `c_ap` (nT)."""

    kind = "ionosphere"

    c_a: float = word("", "CDMA: the factor of the F2 peak density")
    c_f107: float = word("sfu", "CDMA: the solar index F10.7")
    c_ap: float = word("nT", "CDMA: the geomagnetic index")


@record
class LeapSecond(Record):
    """A notice that `step` seconds are added just before `epoch`. A `step` of None is "not yet decided"."""

    kind = "leap_second"

    step: int | None = key("s", "the leap second, +1 or -1; null is not yet decided", default=None)


@record
class LongTermModel(Record):
    """The acceleration a0 + a1 dt + ... + a4 dt^4 (m/s^2, dt in s) that extends the ephemeris of `epoch` to 4 h."""

    kind = "long_term"

    a0: Vector = word("m/s^2", "x, y and z of the acceleration's term in dt^0", parts=("ax0", "ay0", "az0"))
    a1: Vector = word("m/s^3", "x, y and z of the acceleration's term in dt^1", parts=("ax1", "ay1", "az1"))
    a2: Vector = word("m/s^4", "x, y and z of the acceleration's term in dt^2", parts=("ax2", "ay2", "az2"))
    a3: Vector = word("m/s^5", "x, y and z of the acceleration's term in dt^3", parts=("ax3", "ay3", "az3"))
    a4: Vector = word("m/s^6", "x, y and z of the acceleration's term in dt^4", parts=("ax4", "ay4", "az4"))


@record
class YawTurn(Record):
    """A yaw turn that starts at `epoch`: angle `psi_in` (rad), direction `sn`, rates (rad/s, rad/s^2), lengths (s)."""

    kind = "yaw_turn"

    psi_in: float = word("rad", "CDMA: the yaw at the start of the turn")
    sn: int = word("", "CDMA: the direction of the turn")
    omega_in: float = word("rad/s", "CDMA: the yaw rate at the start of the turn")
    omega_dot: float = word("rad/s^2", "CDMA: the yaw acceleration")
    omega_max: float = word("rad/s", "CDMA: the highest yaw rate")
    tau_1: float = word("s", "CDMA: the length of the spin-up")
    tau_2: float = word("s", "CDMA: the time at `omega_max`")


def _moscow_time_of_day(when: datetime) -> int:
    return (to_label(when) + MOSCOW) % DAY
