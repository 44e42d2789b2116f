"""A small sample of every format of text, split so that the numbers of one record can be changed one by one."""

import json
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from click.testing import CliRunner

import glonav
from glonav.cli import glonav as command
from tests.support import novatel, receivers, wrap
from tests.support.logs import written
from tests.support.samples import ALL_MESSAGES, dump, golden, strings

# Base64, hex digits, or a number. Between two digits a minus sign belongs to a date, unless a decimal follows it.
_NUMBER = re.compile(
    r"[\w+/]{100,}=*|\b[0-9a-fA-F]{8,}\b(?!\.)|(?:(?<!\d)-|-(?=\d+\.))?\d+(?:\.\d+)?(?:[eEdD][-+]?\d+)?"
)
# The same with the blanks before it, which in a format of fixed columns are part of its field.
_NUMBER_IN_COLUMNS = re.compile(rf" *(?:{_NUMBER.pattern})")


class Sample(NamedTuple):
    """A file in three parts. The numbers of `target` are changed, and `seal` then puts its checksum right.

    `is_shared` says that the other records rest on the target too, as they do on a header.
    """

    container: str
    before: str
    target: str
    after: str = ""
    seal: Callable[[str], str] = str
    has_columns: bool = False
    is_shared: bool = False

    def with_target(self, target):
        return (self.before + self.seal(target) + self.after).encode()

    @property
    def whole(self):
        return self.with_target(self.target)

    @property
    def without_target(self):
        return (self.before + self.after).encode()

    @property
    def fields(self):
        """The span of each number in the target."""
        pattern = _NUMBER_IN_COLUMNS if self.has_columns else _NUMBER
        return [match.span() for match in pattern.finditer(self.target)]

    def with_number(self, field, number):
        """Return the file with another number in one field. In fixed columns, a short one leaves the rest in place."""
        start, stop = field
        if self.has_columns:
            number = number.rjust(stop - start)
        return self.with_target(self.target[:start] + number + self.target[stop:])


def split(container, data, start, count=1, **settings):
    """Return a sample whose target is `count` lines. `start` is the index of the first, or some text in it."""
    lines = data.decode().splitlines(keepends=True)
    if isinstance(start, str):
        start = next(number for number, line in enumerate(lines) if start in line)
    stop = start + count
    return Sample(container, "".join(lines[:start]), "".join(lines[start:stop]), "".join(lines[stop:]), **settings)


def _two_sets():
    """Return strings 1 to 5 of R02, and then those of R03."""
    return strings()[:5] + strings(sats=3)[:5]


@cache
def ephemerides():
    """Return an ephemeris of R01, R02 and R03."""
    return glonav.read(glonav.simulate(duration=10, sats=(1, 2, 3)).ubx()).ephemerides


@cache
def _one_of_each_kind():
    """Return a record of each kind that a short stream gives. The ephemeris is of CDMA."""
    records = {record.kind: record for record in glonav.read(ALL_MESSAGES).records}
    return {kind: replace(record, confirmed_by=()) for kind, record in records.items()}


def _as_csv(*records):
    return CliRunner().invoke(command, ["decode", "-", "--format", "csv"], golden(*records)).stdout_bytes


def _dumps():
    table = "time,slot,channel,hex\n"
    for string in _two_sets():
        table += f"{string.time:%d.%m.%Y %H:%M:%S},{wrap.slot(string)},{wrap.CHANNEL},{string.hex}\n"
    unix = "".join(f"{string.time.timestamp():.3f} {wrap.slot(string)} {string.hex}\n" for string in _two_sets())
    return {
        "text dump": split("text", dump(_two_sets()), 1),
        "text dump as CSV": split("text", table.encode(), 2),
        "text dump with Unix times": split("text", unix.encode(), 1),
    }


def _hex_text():
    """The first packet is a repeat, so that no other is touched by a change in its line."""
    log = wrap.ubx(_two_sets()[:1] + _two_sets())
    plain = "".join(log[at : at + 32].hex() + "\n" for at in range(0, len(log), 32))
    padded = wrap.ubx_frame(b"\x0a\x04", bytes(56)) + log
    rows = [f"{at:08x}  {padded[at : at + 16].hex(' ')}\n" for at in range(48, len(padded), 16)]
    starred = f"00000000  {padded[:16].hex(' ')}\n00000010  {bytes(16).hex(' ')}\n*\n" + "".join(rows)
    after_star = starred.index("*\n") + 2
    return {
        "hex text": split("hex", plain.encode(), 0),
        "hex in JSON": split("hex", "".join(f'{{"raw": "{line}"}}\n' for line in plain.split()).encode(), 0),
        "xxd": split("hex", wrap.xxd(log), 1, is_shared=True),
        "hexdump with a star": Sample(
            "hex", starred[:after_star], "00000030", starred[after_star + 8 :], is_shared=True
        ),
    }


def _novatel_checksum(covered):
    return f"#{covered}*{wrap.novatel_crc(covered.encode()):08x}\r\n"


def _novatel():
    other = receivers.novatel_text(ephemerides()[0]).decode()

    def with_checksum(line):
        covered = line.decode()[1:].partition("*")[0]
        return Sample("novatel-ascii", other, covered, seal=_novatel_checksum)

    almanac = novatel.line("GLOALMANAC", [1, *novatel.text_fields(novatel.GLOALMANAC)])
    clock = novatel.line("GLOCLOCK", novatel.text_fields(novatel.GLOCLOCK), abbreviated=True)
    return {
        "NovAtel ephemeris": with_checksum(receivers.novatel_text(ephemerides()[1])),
        "NovAtel almanac": with_checksum(almanac),
        "NovAtel strings": with_checksum(wrap.novatel_ascii(strings()[:4], "EPHEM")),
        "NovAtel clock, abbreviated": Sample("novatel-ascii", other, clock.decode()),
    }


def _other_logs():
    sbp = [json.dumps(receivers.sbp_object(receivers.sbp(record))) + "\n" for record in ephemerides()]
    almanacs = [replace(_one_of_each_kind()["almanac"], sat=sat, channel=1) for sat in ("R01", "R02")]
    return {
        "Android": split("android", wrap.android(_two_sets(), wrap.slot, raw=True), 3, count=2),
        "PocketSDR": split("pocketsdr", wrap.pocketsdr(strings()[:5] + strings("L3OC")[:4], 3), 1),
        "PocketSDR, old": split("pocketsdr", wrap.pocketsdr(strings()[:5] + strings("L3OC")[:4], 1), 1),
        "SBP as JSON": Sample("sbp-json", sbp[0], sbp[1]),
        "AGL": split("agl", b"".join(map(receivers.agl, almanacs)), 3, count=3),
    }


def _streams():
    """The target lies in string 6, after those that make the records."""
    symbols = "".join(f"{100 * value:.1f}\n" for value in wrap.symbols(strings()[:6])).encode()
    prompts = "".join(f"{100 * value:.1f},0.5\n" for value in wrap.symbols(strings()[:6])).encode()
    bits = "".join(wrap.bit_text([string]) + "\n" for string in strings()[:6]).encode()
    return {
        "symbols": split("symbols", symbols, 1100, is_shared=True),
        "prompts": split("symbols", prompts, 1100, is_shared=True),
        "bits": split("bits", bits, 5),
    }


def _rinex():
    kinds = _one_of_each_kind()
    time = replace(kinds["time"], message="FDMA", tau_c_dot=0.0, l_j=None)
    nav = glonav.read(golden(*ephemerides()[:2], time))
    two, three = (written(nav, "out.rnx", rinex=version) for version in ("2.11", "3.05"))
    others = kinds["time"], kinds["earth_rotation"], kinds["ionosphere"]
    four = written(glonav.read(golden(ephemerides()[1], kinds["ephemeris"], *others)), "out.rnx")
    header = {"has_columns": True, "is_shared": True}
    return {
        "RINEX 2 header": split("rinex", two, "CORR TO SYSTEM TIME", count=2, **header),
        "RINEX 2": split("rinex", two, " 1 24 ", count=4, has_columns=True),
        "RINEX 3 version": split("rinex", three, 0, **header),
        "RINEX 3 header": split("rinex", three, "GLGP", count=2, **header),
        "RINEX 3": split("rinex", three, "R01 ", count=5, has_columns=True),
        "RINEX 4 CDMA": split("rinex", four, " L3OC", count=10, has_columns=True),
        "RINEX 4 STO": split("rinex", four, "> STO", count=3, has_columns=True),
        "RINEX 4 EOP": split("rinex", four, "> EOP", count=4, has_columns=True),
        "RINEX 4 ION": split("rinex", four, "> ION", count=2, has_columns=True),
    }


def _records(record):
    """Return one record as JSON Lines and as CSV, each after an ephemeris of another satellite."""
    other = replace(ephemerides()[0], sat="R24")
    as_csv = _as_csv(other, record)
    line = 1 if "R24" in as_csv.decode().splitlines()[2] else 2
    return split("jsonl", golden(other, record), 1), split("csv", as_csv, line)


@cache
def inputs():
    """Return by name the samples for `glonav.read`."""
    as_json, as_csv = _records(ephemerides()[1])
    records = {"JSON Lines": as_json, "CSV of records": as_csv}
    return _dumps() | _hex_text() | _novatel() | _other_logs() | _streams() | _rinex() | records


@cache
def inputs_of_every_kind():
    """Return by name the samples of the other kinds of record, as JSON Lines and as CSV."""
    samples = {}
    for kind, record in _one_of_each_kind().items():
        samples[f"JSON Lines, {kind}"], samples[f"CSV, {kind}"] = _records(record)
    return samples


@cache
def references():
    """Return by name the samples for `glonav.check`. All agree with `ephemerides()`."""
    rows = [
        {"sat": record.sat, "epoch": f"{record.epoch:%Y-%m-%dT%H:%M:%SZ}", "tau": record.tau, "f_t": record.f_t}
        for record in ephemerides()
    ]
    table = "sat,epoch,tau,f_t\n" + "".join(",".join(map(str, row.values())) + "\n" for row in rows)
    objects = [{"slot": wrap.slot(r), "t_b": r.t_b, "position": r.position, "e_n": r.e_n} for r in ephemerides()]
    return {
        "golden file": split("jsonl", golden(*ephemerides()), 1),
        "a decoder's CSV": split("csv", table.encode(), 2),
        "a decoder's JSON": split("jsonl", "".join(json.dumps(row) + "\n" for row in objects).encode(), 1),
    }


@cache
def precise_orbits():
    """Return a sample of SP3 for `glonav.accuracy`, at the t_b of `ephemerides()`."""
    lines = ["#cP2024  1  1 12 15 18.00000000", "%c R  cc GPS ccc", "*  2024  1  1 12 15 18.00000000"]
    for record in ephemerides():
        numbers = *(metres / 1000 for metres in record.position), -record.tau * 1e6
        lines.append(f"P{record.sat}" + "".join(f"{number:14.6f}" for number in numbers))
    return split("sp3", "\n".join([*lines, "EOF"]).encode(), 2, count=2, has_columns=True)
