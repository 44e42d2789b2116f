import pytest

from glonav.formats.rinex.reader import RinexReader
from glonav.framing.counts import Counts
from glonav.records.codes import OriginCode
from glonav.records.kinds import TIME
from tests.support.rinex import GPS, cdma, fdma, header, read

STRAY = "line outside any record"
GLUT = "GLUT -9.7788870335E-09", "TIME SYSTEM CORR"


@pytest.mark.parametrize(
    ("data", "is_recognised"),
    [
        (b"RINEX VERSION / TYPE", True),
        ("rinex\xa0version/type".encode(), True),
        (b"RINEX VERSION / TYPE   COMMENT", False),
        (b"RINEX VERSION / TYPE".rjust(8192), True),
        (b"RINEX VERSION / TYPE".rjust(8193), False),
    ],
    ids=["plain", "from a web page", "quoted in a comment", "late", "too late"],
)
def test_a_file_is_known_by_its_first_label_within_8_kib(data, is_recognised):
    assert RinexReader.recognises(data) == is_recognised
    assert RinexReader.known_by_its_start


@pytest.mark.parametrize(("version", "file_type"), [("2.11", "G"), ("3.00", "N"), ("3.04", "G"), ("4.99", "N")])
def test_the_types_of_file_that_are_read(version, file_type):
    result = read(header(version, file_type=file_type), fdma(version))
    assert (result.column("slot"), result.counts.holds, result.counts.refusal) == ([5], set(), "")


@pytest.mark.parametrize(
    ("version", "file_type", "holds"),
    [
        ("2.11", "E", "navigation data of another system"),
        ("4.00", "G", "navigation data of another system"),
        ("2.11", "H", "SBAS navigation data"),
        ("3.04", "O", "observations"),
    ],
)
def test_any_other_type_is_named_and_not_read(version, file_type, holds):
    result = read(header(version, file_type=file_type), fdma(version))
    assert (result.tables, result.losses, result.counts.holds) == ({}, [], {holds})


def test_version_5_is_refused():
    result = read(header("5.00"), fdma("4.02"))
    assert (result.tables, result.counts.refusal) == ({}, "RINEX 5.00 is newer than this release reads (2.x to 4.02)")


@pytest.mark.parametrize("chunk", [80, 5000])
@pytest.mark.parametrize(("is_first", "line"), [(True, 1), (False, 9)])
def test_a_file_whose_header_does_not_end_is_lost_aloud(is_first, line, chunk):
    endless = header().replace("END OF", "") + fdma(name="R06")
    sound = header() + fdma()
    result = read(endless + sound if is_first else sound + endless, chunk=chunk)
    assert (result.column("slot"), result.losses) == ([5], [(line, "file with no END OF HEADER")])


def test_a_file_of_no_known_type_is_lost_aloud():
    result = read(header(), fdma(), header(file_type="X"), fdma(name="R06"))
    reason = "damaged header: 'X' is no type of RINEX file, so the file is not read"
    assert (result.column("slot"), result.losses) == ([5], [(9, reason)])


@pytest.mark.parametrize(("version", "line"), [("2.11", 1), ("3.04", 1), ("4.02", 2)])
def test_a_record_in_front_of_the_header_is_lost_aloud(version, line):
    result = read(fdma(version), header(version), fdma(version))
    assert (result.column("slot"), result.losses) == ([5], [(line, "record in front of the header")])


def test_a_surplus_line_is_named_by_its_own_number_after_blank_lines():
    double_spaced = fdma("3.04").replace("\n", "\n\n")
    assert read(header("3.04"), double_spaced, "    junk\n").losses == [(12, STRAY)]


def test_records_of_other_systems_are_named_and_are_no_loss():
    result = read(header(), GPS, fdma(), GPS)
    assert (result.column("slot"), result.losses, result.counts.holds) == ([5], [], {"records of other systems"})


def test_a_record_comes_from_rinex_and_was_last_heard_where_it_was_first():
    assert read(header(), fdma()).cells("origin", "last") == (OriginCode.RINEX, len(header()))


def test_lines_before_the_header_are_passed_over_and_those_before_the_first_record_lost():
    result = read("a title\n", header(), "\njunk\n", fdma())
    assert (result.column("slot"), result.losses, result.counts.holds) == ([5], [(6, STRAY)], set())


def test_a_damaged_record_after_one_of_another_system_is_lost_aloud():
    assert read(header(), GPS, fdma(epoch="1e308 01 01 12 15 00")).losses == [(12, STRAY)]


@pytest.mark.parametrize("chunk", [1, 7, 80, 333, 5000])
def test_records_and_losses_do_not_depend_on_the_chunks(chunk):
    first = header("3.05", GLUT) + fdma(name="R01") + GPS + fdma(x=None) + fdma(name="R02")
    second = header("4.02") + cdma(name="R03") + cdma(x=None)
    result = read(first, second, chunk=chunk)
    assert (result.column("slot"), len(result.tables[TIME])) == ([1, 2, 3], 1)
    assert result.losses == [(18, "damaged record: x is blank"), (41, "damaged record: x is blank")]


def test_a_record_is_given_as_soon_as_the_next_starts():
    reader = RinexReader(Counts())
    assert reader.feed((header() + fdma(name="R01")).encode()) == []
    (first,) = reader.feed(fdma(name="R02").encode())
    assert (first["slot"].tolist(), reader.position) == ([1], 9)


def test_the_end_of_a_file_ends_its_last_record():
    reader = RinexReader(Counts())
    reader.feed((header() + fdma()).rstrip().encode())
    (table,) = reader.pause()
    assert table["l_n"].tolist() == [0]


def test_each_of_several_joined_files_has_its_own_header():
    files = [header("2.11"), fdma("2.11"), header("3.04", file_type="O"), fdma(), header("4.02"), cdma(name="R06")]
    result = read(*files)
    assert (result.column("slot"), result.losses) == ([5, 6], [])


def test_files_may_be_joined_without_a_line_end():
    result = read(header(), fdma().rstrip(), header("3.04"), fdma("3.04", name="R06"))
    assert (result.column("l_n"), result.losses) == ([0, None], [])


@pytest.mark.parametrize("shift", [lambda text: "      " + text, str.lstrip], ids=["right", "left"])
def test_a_first_line_that_is_out_of_its_columns_is_not_cut(shift):
    result = read(header(), fdma(), shift(header()), fdma())
    assert (result.column("slot"), result.losses) == ([5, 5], [])


@pytest.mark.parametrize(
    ("plain", "saved"),
    [("-", "\u2212"), (" ", "\xa0"), ("\n", "\x1b[0m\n"), ("\n", "\x1a\n"), ("\n", "\0\n"), ("\n    ", "\n\t")],
    ids=["minus sign", "no-break space", "colour", "Ctrl-Z", "zero", "tab"],
)
def test_what_editors_add_is_taken_out(plain, saved):
    result = read(header(), fdma().replace(plain, saved))
    assert (result.cells("vz", "channel"), result.losses) == ((-3500, -4), [])


@pytest.mark.parametrize("mark", ["\0", "\xe9"])
def test_a_digit_that_was_overwritten_is_damage(mark):
    result = read(header(), fdma().replace("1.60005", f"1.6{mark}005"))
    assert result.losses == [(4, "damaged record: '1.6?0050000000E+04' is cut short or is no number")]


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        ("> EPH R05 FDMA\n \n", "record cut short: it has only its first line"),
        ("> EPH R06 FDMA\n" + fdma(), "damaged record: its first two lines name different satellites"),
        ("> EPH R05 FDMA\n" + fdma(name=" 05"), "damaged record: its first two lines name different satellites"),
        ("> EPH R05 L9OC\n" + fdma(), "record of an unknown kind: EPH R05 L9OC"),
    ],
    ids=["alone", "another slot", "no letter", "unknown"],
)
def test_a_title_must_fit_its_record(record, reason):
    result = read(header("4.02"), record, fdma("4.02", name="r07"))
    assert (result.column("slot"), result.losses) == ([7], [(4, reason)])


@pytest.mark.parametrize("chunk", [50, 10_000])
@pytest.mark.parametrize(("version", "other"), [("3.05", GPS), ("4.02", "> EPH G01 LNAV\n" + GPS)])
def test_the_records_of_other_systems_are_counted(version, other, chunk):
    mixed = read(header(version), other * 2, fdma(version), other, fdma(version), chunk=chunk)
    alone = read(header(version), fdma(version), chunk=chunk)
    assert (mixed.counts.other_systems, alone.counts.other_systems) == (3, 0)


def test_they_are_counted_in_an_indented_file_too():
    lines = (header() + GPS + fdma() + GPS).splitlines(keepends=True)
    assert read(*("  " + line for line in lines)).counts.other_systems == 2
