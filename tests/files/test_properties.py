"""What must hold for any damage to a log, and for any cutting of it.

Most of the time of a reading goes into joining and judging, which is the same for every container. So each property
is tried on many cases with the reader alone, and on fewer from end to end. Each container gets cases of its own.
GLONAV_ROUNDS repeats every test with other cases, as CI does.
"""

import os
from contextlib import suppress
from itertools import pairwise
from random import Random

import pytest

import glonav
from glonav.files.stream import Options, Stream
from glonav.framing.batch import BAD, Batch
from tests.support.logs import CHECKSUMMED, NAMES, logs

NEAR = "2024-01-01T12:00"
RECEIVERS_OWN = (
    *("MCCT_160825.agl", "edie_alllogs_abbreviated.log", "iperas_ifz-data-0.jps", "pynvs_recording.dat"),
    *("pyubx2_assistnow.ubx", "satpulse_um980_gloephb.bin", "um982py_gloalmanaca.log"),
)
# They hold nothing but strings that "ubx" or "text" holds too. Judging those live is slow, and is done in full there.
SAME_STRINGS_AS_OTHERS = "greis", "pocketsdr", "hex", "android", "bits", "packed-bits"
# These tell how a record was heard, and not what it says.
CIRCUMSTANCES = {"copies", "frame_time", "p3", "t_b_source", "confirmed_by", "origin"}


@pytest.fixture(params=range(int(os.environ.get("GLONAV_ROUNDS", "1"))))
def random(request):
    """Seeded by the name of the test, which holds its container and its round."""
    return Random(request.node.name)


def log_of(name):
    """Gives the log that a test damages or cuts."""
    log = logs()[name]
    if name == "symbols":  # they are slow to demodulate, and six strings make an ephemeris and date it
        return log[: len(log) // 5]
    return log


def place_in(log, random):
    """Any byte, but the first and the last more often than the others."""
    if random.random() < 0.15:
        return random.choice([0, len(log) - 1])
    return random.randrange(len(log))


def damaged(log, random):
    """Gives the log with one to four faults: a wrong bit, bytes lost, noise put in, or a jump to another place."""
    for fault in random.choices(["flip", "cut", "pad", "splice"], k=random.randint(1, 4)):
        at = place_in(log, random)
        if fault == "flip":
            wrong = log[at] ^ (1 << random.randrange(8))
            log = log[:at] + bytes([wrong]) + log[at + 1 :]
        elif fault == "cut":
            lost = random.randint(1, random.choice([8, 600]))
            log = log[: at + 1] + log[at + 1 + lost :]
        elif fault == "pad":
            log = log[:at] + random.randbytes(random.randint(1, 40)) + log[at:]
        else:
            log = log[:at] + log[place_in(log, random) :]
    return log


def cut_up(log, cuts, random):
    places = sorted(place_in(log, random) for _ in range(cuts))
    return [log[start:end] for start, end in pairwise([0, *places, len(log)])]


def heard(*pieces):
    """Gives the place and the bits of each sound string that the reader finds, and the number of records."""
    stream = Stream("log", Options(), seams=False)
    found = []
    for piece in pieces:
        found += stream.feed(piece)
    found += stream.end()
    strings = []
    for batch in found:
        if isinstance(batch, Batch):
            sound = batch.take(batch.status != BAD)
            strings += zip(sound.place.tolist(), map(bytes, sound.packed), strict=True)
    return sorted(strings), stream.counts.records


def known_words(record):
    """A record may lose its satellite's name or a word with a lost string, but must not gain or change one."""
    left_out = CIRCUMSTANCES | {"epoch"} if record.kind == "ionosphere" else CIRCUMSTANCES
    kind = "ephemeris" if record.kind == "clock" else record.kind
    return {(kind, name, value) for name, value in vars(record).items() if value is not None and name not in left_out}


def decoded(*pieces):
    decoder = glonav.Decoder(near=NEAR)
    records = []
    for piece in pieces:
        records += decoder.feed(piece)
    return sorted(records + decoder.close(), key=repr)


@pytest.mark.parametrize("name", NAMES)
def test_no_damage_breaks_a_reader_or_past_a_checksum_gives_a_new_string(name, random):
    log = log_of(name)
    sent = {bits for _, bits in heard(log)[0]}
    for case in range(30):
        strings, _ = heard(damaged(log, random))
        if name in CHECKSUMMED:
            assert {bits for _, bits in strings} <= sent, case


# SkyTraq has a string and its time in two packets, and no checksum shows a cut between them.
@pytest.mark.parametrize("name", [name for name in CHECKSUMMED if name != "skytraq"])
def test_no_damage_gives_a_traceback_or_past_a_checksum_a_new_trusted_record(name, random):
    log = log_of(name)
    clean = [known_words(record) for record in glonav.read(log, near=NEAR).records]
    for case in range(10):
        with suppress(glonav.InputError):
            for record in glonav.read(damaged(log, random), near=NEAR).records:
                assert record.suspect or any(known_words(record) <= words for words in clean), case


@pytest.mark.parametrize("name", [name for name in NAMES if name not in CHECKSUMMED])
def test_damaged_copies_of_a_log_without_checksums_give_no_traceback_and_still_an_ephemeris(name, random):
    log = log_of(name)
    copies = [damaged(log, random) for _ in range(10)]
    assert "ephemeris" in [record.kind for record in glonav.read(copies, near=NEAR).records]


@pytest.mark.parametrize("name", NAMES)
def test_any_cutting_of_a_damaged_log_gives_a_reader_the_same_strings(name, random):
    for case in range(4):
        log = logs()[name] + damaged(log_of(name), random)
        assert heard(*cut_up(log, 5, random)) == heard(log), case


@pytest.mark.parametrize("name", NAMES)
def test_any_chunk_size_gives_the_same_records(name, random, monkeypatch):
    log = logs()[name] + damaged(log_of(name), random)
    whole = glonav.read(log, near=NEAR)
    monkeypatch.setattr("glonav.files.sources.CHUNK", random.randint(100, 900))
    monkeypatch.setattr("glonav.files.one_file._ENOUGH_STRINGS", 1)
    chunked = glonav.read(log, near=NEAR)
    assert (chunked.records, chunked.summary.strings) == (whole.records, whole.summary.strings)


@pytest.mark.parametrize("name", NAMES)
def test_any_cutting_gives_the_decoder_the_same_records(name, random):
    log = log_of(name)
    if name in SAME_STRINGS_AS_OTHERS:
        log = log[: len(log) // 4]
    records = decoded(*cut_up(log, 30, random))
    assert records == decoded(log)
    assert "ephemeris" in [record.kind for record in records]


@pytest.mark.parametrize("name", RECEIVERS_OWN)
def test_a_damaged_log_of_a_receivers_own_records_gives_no_traceback_and_reads_alike_in_chunks(
    captures, name, random, monkeypatch
):
    log = (captures / "receivers" / name).read_bytes()[:60_000]
    # Every damaged copy of a log of one line may be lost, and input with nothing usable is refused.
    copies = [log, *(damaged(log, random) for _ in range(12))]
    whole = glonav.read(copies, near=NEAR)
    monkeypatch.setattr("glonav.files.sources.CHUNK", random.randint(3000, 6000))
    chunked = glonav.read(copies, near=NEAR)
    assert (chunked.records, chunked.summary.strings) == (whole.records, whole.summary.strings)
