import pickle
import subprocess
import sys

import pytest

import glonav
from glonav.files.stream import Options
from glonav.live.decoder import TableDecoder
from glonav.records.kinds import EPHEMERIS
from tests.integrity import made
from tests.support import wrap
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND, ROOT, STATION, changed, dump, essence, golden, strings


def test_a_record_is_given_by_the_byte_that_makes_it_whole():
    decoder, log = glonav.Decoder(near="2024-01-01"), wrap.ubx(strings(duration=60))
    given = [(at + 1, record.kind) for at in range(len(log)) for record in decoder.feed(log[at : at + 1])]
    assert given[:3] == [(4 * 32, "ephemeris"), (5 * 32, "time"), (7 * 32, "almanac")]
    assert [kind for _, kind in given].count("ephemeris") == 1
    assert (decoder.close(), decoder.summary.strings) == ([], {"ok": 30})


def test_an_undated_record_waits_for_string_5():
    decoder = glonav.Decoder()
    assert decoder.feed(wrap.ubx(strings()[:4])) == []
    assert sorted(record.kind for record in decoder.feed(wrap.ubx(strings()[4:5]))) == ["ephemeris", "time"]


@pytest.mark.parametrize("path", [ALL_MESSAGES, LEAP_SECOND, STATION])
def test_the_decoder_gives_the_records_of_read(path):
    decoder = glonav.Decoder()
    assert essence(decoder.feed(path.read_bytes()) + decoder.close()) == essence(glonav.read(path).records)


def test_the_decoder_gives_the_records_of_read_on_a_real_log(captures):
    decoder, path = glonav.Decoder(), captures / "ubx/gpsd_ublox-glo.log"
    assert essence(decoder.feed(path.read_bytes()) + decoder.close()) == essence(glonav.read(path).records)


def test_a_record_is_given_again_when_repeats_overturn_its_verdict():
    frames = strings(duration=120)
    frames[3] = changed(frames[3], tau=0.0)
    given = [record for record in glonav.Decoder().feed(dump(frames)) if record.kind == "ephemeris"]
    verdicts = {record.tau: record.suspect is None for record in given}
    assert (given[0].tau, given[0].suspect) == (0.0, None)
    assert verdicts == {0.0: False, frames[18].fields["tau"]: True}


def test_what_the_decoder_keeps_does_not_grow_with_the_days():
    """The longest memory is of 144 records. Another 24, a sixth as many, must add next to nothing."""
    lines = glonav.simulate(duration=168 * 1800, sats=2).text().splitlines(keepends=True)[1:]
    each_t_b = [b"".join(lines[at : at + 5]) for at in range(0, len(lines), 900)]  # its strings 1 to 5
    decoder, kept = TableDecoder("stream", Options()), []
    for part in each_t_b[:144], each_t_b[144:]:
        given = decoder.feed(b"".join(part))
        assert sum(len(table) for table in given if table.kind is EPHEMERIS) == len(part)
        kept.append(len(pickle.dumps(decoder.window)))
    assert kept[1] < 1.015 * kept[0]


def test_the_decoder_remembers_48_hours_of_the_receivers_clock():
    decoder = TableDecoder("stream", Options())
    for hour in range(50):
        decoder.stream.counts.hours[hour] = 0
        decoder.feed(b" ")
    assert sorted(decoder.stream.counts.hours) == list(range(2, 50))


def test_much_data_at_once_reaches_the_reader_in_parts_of_64_kib(monkeypatch):
    decoder, parts = TableDecoder("stream", Options()), []
    monkeypatch.setattr(decoder.stream, "feed", lambda part: parts.append(part) or [])
    decoder.feed(memoryview(b"a" * 65536 + b"b"))
    assert parts == [b"a" * 65536, b"b"]


def test_what_waits_is_given_when_the_stream_ends_and_only_once():
    decoder = glonav.Decoder(near="2024-01-01")
    assert decoder.feed(dump(strings()[:4]).rstrip()) == []
    assert [record.kind for record in decoder.close()] == ["ephemeris"]
    assert decoder.close() == []


def test_importing_the_decoder_loads_neither_the_command_line_nor_the_sources():
    program = "import sys; from glonav.live import Decoder; print({'click', 'ssl', 'serial'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).strip() == "set()"


def test_a_stream_with_nothing_usable_is_an_error_at_its_end():
    decoder = glonav.Decoder(name="the port")
    decoder.feed(b"$GPGGA,1,2*47\r\n")
    with pytest.raises(glonav.InputError, match="the port: it holds only NMEA"):
        decoder.close()
    with pytest.raises(glonav.GlonavError, match="closed"):
        decoder.feed(b"more")


def test_the_navigation_of_a_decoder_gives_the_states_and_clocks_of_the_whole_file():
    decoder, whole = glonav.Decoder(), glonav.read(STATION)
    decoder.feed(STATION.read_bytes())
    live, when = decoder.navigation(), "2024-01-01T12:40"
    assert live.states(None, when).position.tolist() == whole.states(None, when).position.tolist()
    assert live.clock("R03").correct(when, "utc").gps == whole.clock("R03").correct(when, "utc").gps
    assert (live.records, live.summary.strings) == (whole.records, {"ok": 1200})


def test_a_navigation_is_a_snapshot_and_taking_one_changes_nothing():
    log, asked, left_alone = STATION.read_bytes(), glonav.Decoder(), glonav.Decoder()
    snapshots = []
    for at in range(0, len(log), 4000):
        snapshots.append(asked.navigation())
        assert asked.feed(log[at : at + 4000]) == left_alone.feed(log[at : at + 4000])
    assert [len(nav.ephemerides) for nav in snapshots[:2] + snapshots[-1:]] == [0, 8, 16]
    assert snapshots[0].states("R01", "2024-01-01T12:20").status == "no record"


def test_a_live_navigation_leaves_out_a_suspect_record_unless_all_are_asked_for():
    decoder = glonav.Decoder()
    decoder.feed(golden(*made.series(0, 0, 5000)))
    assert (len(decoder.navigation().ephemerides), len(decoder.navigation(use="all").ephemerides)) == (2, 3)


def test_a_live_navigation_warns_where_nothing_tells_which_record_is_right():
    decoder = glonav.Decoder()
    decoder.feed(golden(*made.series(0, 5000)))
    with pytest.warns(glonav.GlonavWarning, match="nothing tells which is right"):
        decoder.navigation()


def test_a_suspect_record_is_not_cleared_by_its_rivals_leaving_the_window(monkeypatch):
    monkeypatch.setattr(EPHEMERIS, "rows_kept_live", 3)
    monkeypatch.setattr("glonav.live.window._OPEN_TO_REVIEW", 0)
    decoder = glonav.Decoder()
    decoder.feed(golden(*made.series(0, 0, 5000), made.ephemeris(30), made.ephemeris(30.5)))
    wrong, *right = decoder.navigation().records
    assert (wrong.suspect[:11], [record.suspect for record in right]) == ("wrong clock", [None, None])


def test_a_decoder_shows_what_it_has_read():
    decoder = glonav.Decoder(name="roof")
    assert repr(decoder) == "<Decoder of roof (container not yet known): 0 strings, 0 decoded records, open>"
    decoder.feed(STATION.read_bytes())
    decoder.close()
    assert repr(decoder) == "<Decoder of roof (u-blox UBX): 1,200 strings, 0 decoded records, closed>"


def test_a_live_navigation_warns_of_records_that_cannot_be_dated():
    decoder = glonav.Decoder()
    decoder.feed(wrap.ubx(strings()[:4]))
    with pytest.warns(glonav.GlonavWarning, match="cannot be dated"):
        assert not decoder.navigation().records


def test_text_is_refused_with_what_to_feed():
    with pytest.raises(glonav.GlonavError, match="the bytes of a stream"):
        glonav.Decoder().feed(strings()[0].hex)
