import subprocess
import sys

import pytest

import glonav
from glonav.files.detection import candidates, find_container, trial
from glonav.formats.catalogue import container_named
from tests.support import wrap
from tests.support.logs import NAMES, logs
from tests.support.samples import ROOT, STATION, dump, flipped, strings


def found_in(data, ended=True, try_streams=True):
    reader = find_container(data, ended, try_streams)
    return reader and reader.name


@pytest.mark.parametrize("name", NAMES)
def test_each_format_is_found(name):
    assert found_in(logs()[name]) == name


def test_strings_that_all_fail_their_check_prove_no_format():
    assert found_in(dump(flipped(string, 20) for string in strings())) is None


def test_a_stream_of_bits_is_sought_only_at_the_start_of_a_file():
    later = [found_in(logs()[name], try_streams=False) for name in ("packed-bits", "ubx", "text")]
    assert later == [None, "ubx", "text"]


def test_a_last_line_without_its_end_counts_only_once_the_file_has_ended():
    line = dump(strings()[:1]).rstrip()
    assert (found_in(line, ended=False), found_in(line, ended=True)) == (None, "text")


def test_lines_among_binary_packets_are_left_to_the_reader_of_the_packets():
    other_message = wrap.ubx_frame(b"\x01\x07", bytes(92))
    assert found_in(other_message + logs()["novatel-ascii"]) == "ubx"
    assert found_in(b"\xff\n" + logs()["novatel-ascii"]) == "novatel-ascii"


def test_a_candidate_has_its_mark_and_is_recognised():
    assert [reader.name for reader in candidates(b'say "schema"')] == ["text"]


def test_a_trial_counts_bad_strings_and_repairs_none():
    first, second = strings()[:2]
    counts = trial(container_named("text"), dump([first, flipped(second, 20)]))
    assert (counts.found, counts.sound) == (2, 1)


def test_reading_a_sound_log_imports_no_other_format():
    others = "{'glonav.files.identity', 'glonav.formats.jsonl', 'glonav.formats.rinex', 'glonav.formats.text'}"
    program = f"import sys, glonav; glonav.read({str(STATION)!r}); print({others} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).strip() == "set()"


@pytest.mark.parametrize(
    "packet", [lambda body: wrap.sbf_block(4027, body), lambda body: wrap.ubx_frame(b"\1\7", body)]
)
def test_a_sound_log_is_not_tried_as_a_stream_of_bits(packet):
    bits = logs()["packed-bits"][:400]
    assert (found_in(packet(bits)), found_in(packet(bits) * 2)) == ("packed-bits", None)


def test_a_sound_sbf_log_without_glonass_says_what_to_switch_on():
    with pytest.raises(glonav.InputError, match=r"holds MeasEpoch but no GLONASS .*: switch on the GLORawCA block"):
        glonav.read(wrap.sbf_block(4027, logs()["packed-bits"][:400]) * 5)
