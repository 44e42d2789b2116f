import pytest

from glonav.errors import InputError
from glonav.formats.rinex.titles import RecordType, Title, read_title, slot_in, write_name
from glonav.formats.rinex.version import Version
from glonav.records.codes import MessageCode

TITLES = {
    "> EPH R01 FDMA\n": Title(RecordType.EPH, 1, MessageCode.FDMA),
    "> EPH R63 L1OC\n": Title(RecordType.EPH, 63, MessageCode.L1OC),
    "> STO R   FDMA\n": Title(RecordType.STO, 0, MessageCode.FDMA),
    "> ION R22 LXOC\n": Title(RecordType.ION, 22, MessageCode.LXOC),
}


@pytest.mark.parametrize("line", TITLES)
def test_a_title_is_read_and_written(line):
    assert read_title(line.encode()) == TITLES[line]
    assert TITLES[line].line() == line


def test_case_and_blanks_do_not_matter():
    assert read_title(b" >eph  r 1  fdma") == TITLES["> EPH R01 FDMA\n"]


@pytest.mark.parametrize(
    "title", ["XYZ R05 FDMA", "EPH R05 L9OC", "EPH R05 LXOC", "EPH R FDMA", "EPH R64 FDMA", "STO R64 FDMA"]
)
def test_a_title_of_no_known_record_is_quoted(title):
    with pytest.raises(InputError, match=f"^record of an unknown kind: {title}$"):
        read_title(f"> {title}".encode())


def test_a_long_title_is_quoted_short():
    with pytest.raises(InputError, match=r"ABCDEFGH R05 12345678$"):
        read_title(b"> ABCDEFGHI R05 123456789")


@pytest.mark.parametrize("line", [b"> EPH R05", b"> EPH R-5 FDMA", b"> EPH R123 FDMA"])
def test_a_title_needs_its_three_parts(line):
    with pytest.raises(InputError, match="names no kind, satellite and message"):
        read_title(line)


@pytest.mark.parametrize(
    ("start", "slot"),
    [(b"R05 2024", 5), (b"r 5 2024", 5), (b" 5 24", 5), (b"R63 2024", 63), (b"R64 2024", 0), (b"G05 2024", 0)],
)
def test_the_slot_in_the_name_of_an_ephemeris(start, slot):
    assert slot_in(start) == slot


def test_a_name_has_a_letter_from_version_3():
    assert (write_name(5, Version(2.11)), write_name(5, Version(3.04))) == (" 5", "R05")
