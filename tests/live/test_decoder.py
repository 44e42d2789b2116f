import pickle

import pytest

import glonav
from tests.support import wrap
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND, STATION, changed, dump, essence, strings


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
    lines = glonav.simulate(duration=8 * 86400, sats=2).text().splitlines(keepends=True)[1:]
    decoder, kept = glonav.Decoder(), []
    for half in lines[: len(lines) // 2], lines[len(lines) // 2 :]:
        # Strings 1 to 5 of each t_b.
        given = decoder.feed(b"".join(line for at in range(0, len(half), 900) for line in half[at : at + 5]))
        assert [record.kind for record in given].count("ephemeris") == 4 * 48
        kept.append(len(pickle.dumps(decoder._tables.window)))
    assert kept[1] < 1.1 * kept[0]


def test_a_stream_with_nothing_usable_is_an_error_at_its_end():
    decoder = glonav.Decoder(name="the port")
    decoder.feed(b"$GPGGA,1,2*47\r\n")
    with pytest.raises(glonav.InputError, match="the port: it holds only NMEA"):
        decoder.close()
    with pytest.raises(glonav.GlonavError, match="closed"):
        decoder.feed(b"more")
