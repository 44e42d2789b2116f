import numpy as np
import pytest
from bitstring import Bits

import glonav
from tests.support import wrap
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND, MESSAGES, STATION, changed, dump, flipped, strings


def test_a_string_is_read_from_hex_binary_digits_or_bytes():
    string = strings()[3]
    forms = string.hex, "0x" + string.hex.lower(), wrap.bits(string), wrap.packed(wrap.bits(string))
    assert [glonav.decode_string(form).fields for form in forms] == [string.fields] * 4
    assert glonav.decode_string(string.hex).sat == "R02"


@pytest.mark.parametrize("path", [ALL_MESSAGES, LEAP_SECOND])
@pytest.mark.parametrize("raw", [False, True])
def test_encoding_mirrors_decoding(path, raw):
    for string in list(glonav.read_strings(path, raw=raw))[:220]:
        assert glonav.encode_string(string, raw=raw) == string.hex


def test_a_string_is_built_from_its_data_words_alone():
    words = {"type": 5, "n_a": 1, "tau_c": -(2**-31), "n4": 8, "tau_gps": 3 * 2**-30, "l_n": 0}
    bits = f"{int(glonav.encode_string(words, 'FDMA'), 16):085b}"
    assert bits[:77] == "0" + "0101" + f"{1:011b}" + "1" + f"{1:031b}" + "0" + "01000" + f"{3:022b}" + "0"


def test_a_value_that_does_not_fit_is_refused_by_name():
    with pytest.raises(glonav.GlonavError, match=r"FDMA string 4: tau = 0\.1 does not fit"):
        changed(strings()[3], tau=0.1)


@pytest.mark.parametrize("text", ["", "0123", "z" * 22])
def test_what_is_no_string_is_refused_with_the_lengths(text):
    with pytest.raises(glonav.GlonavError, match="22 hex digits"):
        glonav.decode_string(text)


def test_a_bad_string_has_no_fields():
    string = glonav.decode_string(flipped(strings()[3], 60).hex)
    assert (string.status, string.fields, string.table) == ("bad", {}, None)


def test_a_bad_string_is_not_encoded_and_the_error_says_why():
    string = glonav.decode_string(flipped(strings()[3], 60).hex)
    with pytest.raises(glonav.GlonavError, match=f"{string.hex} fails its check bits"):
        glonav.encode_string(string)


def test_string_14_alone_is_not_guessed_at():
    digits = strings()[13].hex
    assert "payload" in glonav.decode_string(digits).fields
    assert glonav.decode_string(digits, frame=1).fields["slot"] == 5
    assert "kp" in glonav.decode_string(digits, frame=5).fields


@pytest.mark.parametrize("message", ["L1OC", "L3OC"])
@pytest.mark.parametrize("number", [0, 50, 60, 47])
def test_a_type_with_no_table_is_checked_and_gives_its_raw_bits(message, number):
    service = {"type": number, "ts": 6, "slot": 3, "h_j": 0, "l_j": 0, "p1": 0, "p2": 0, "kp": 0, "a": 0}
    string = glonav.decode_string(glonav.encode_string(service | {"payload": 2**150 + 7}, message))
    assert (string.status, string.type, string.sat, string.fields["payload"]) == ("ok", number, "R03", 2**150 + 7)


def test_explain_gives_bits_name_raw_value_unit_and_meaning():
    lines = glonav.decode_string(changed(strings()[3], tau=-3 * 2**-30).hex).explain().splitlines()
    at = next(index for index, line in enumerate(lines) if line.startswith("80-59"))
    assert lines[at].split()[:7] == ["80-59", "tau", "1" + "0" * 19, "-2.793967724e-09", "s", "GLONASS", "time"]
    assert lines[at + 1].split()[0] == "11"


def test_read_fields_gives_the_columns_of_read_strings():
    fourth = [string for string in glonav.read_strings(STATION) if string.type == 4]
    columns = glonav.read_fields(STATION)["FDMA string 4"]
    assert len(fourth) == 80
    assert columns["tau"].tolist() == [string.fields["tau"] for string in fourth]
    assert columns["place"].tolist() == [string.place for string in fourth]
    assert columns["label"].tolist() == columns["slot"].tolist()


def test_strings_of_mixed_messages_keep_the_order_of_the_input():
    lines = [line.split()[-1] for line in ALL_MESSAGES.read_text().splitlines()[1:]]
    assert [string.hex for string in glonav.read_strings(ALL_MESSAGES)] == lines


def test_listing_warns_of_what_was_rejected():
    with pytest.warns(glonav.GlonavWarning, match="line 16: failed check bits"):
        list(glonav.read_strings(dump([*strings(), flipped(strings()[0], 20)])))


def test_a_string_is_read_from_an_integer_or_from_digits_with_a_prefix_or_separators():
    string = strings()[3]
    forms = int(string.hex, 16), "0b" + wrap.bits(string), f" {string.hex[:6]}_{string.hex[6:12]} {string.hex[12:]}\n"
    assert [glonav.decode_string(form).hex for form in forms] == [string.hex] * 3


def test_the_77_data_bits_alone_are_unchecked():
    string = glonav.decode_string(wrap.bits(strings()[3])[:77])
    assert (string.status, string.hex) == ("unchecked", strings()[3].hex)


def test_one_wrong_bit_is_repaired_on_request_and_named():
    sound = strings()[3]
    string = glonav.decode_string(flipped(sound, 60).hex, repair=True)
    assert (string.status, string.hex, string.fields) == ("corrected", sound.hex, sound.fields)
    assert string.explain().startswith("repaired: bit 60, in tau, was changed")


def test_two_wrong_bits_are_not_repaired_and_the_explanation_warns():
    string = glonav.decode_string(flipped(strings()[3], 60, 61).hex, repair=True)
    assert string.status == "bad"
    assert string.explain().splitlines()[:2] == [
        "unchecked: the check bits fail, so any field may be wrong",
        "FDMA string 4",
    ]


def test_a_string_whose_idle_bit_is_set_is_not_interpreted():
    assert glonav.decode_string(changed(strings()[3], idle=1).hex).table == "FDMA string, not interpreted"


@pytest.mark.parametrize("frame", [0, 6])
def test_a_frame_outside_1_to_5_is_refused(frame):
    with pytest.raises(glonav.GlonavError, match="frame must be from 1 to 5"):
        glonav.decode_string(strings()[13].hex, frame=frame)


def test_string_14_that_names_no_possible_slot_is_of_frame_5_unless_its_frame_is_given():
    digits = changed(strings()[13], slot=7).hex
    assert glonav.decode_string(digits).table == "FDMA string 14 of frame 5"
    assert glonav.decode_string(digits, frame=2).table == "FDMA almanac, even string"


def test_the_slot_of_an_almanac_is_not_taken_for_the_sender():
    almanacs = [strings()[5], next(string for string in strings("L3OC") if string.type == 20)]
    assert [glonav.decode_string(string.hex).sat for string in almanacs] == [None, None]


@pytest.mark.parametrize("message", MESSAGES)
def test_the_preamble_or_idle_bit_tells_the_encoder_the_message(message):
    string = strings(message)[0]
    assert glonav.encode_string(string.fields) == string.hex


@pytest.mark.parametrize(
    ("fields", "message", "complaint"),
    [
        ({"type": 15, "l_n": 0}, None, "say which message this is"),
        ({"l_n": 0}, "FDMA", "need a `type`"),
        ({"type": 15.0, "l_n": 0}, "FDMA", "need a `type`"),
        ({"type": 15, "l_n": [0, 1]}, "FDMA", "one value for each field"),
    ],
)
def test_fields_that_do_not_make_one_string_are_refused(fields, message, complaint):
    with pytest.raises(glonav.GlonavError, match=complaint):
        glonav.encode_string(fields, message)


def test_wide_raw_bits_may_be_given_as_hex_text():
    digits = glonav.encode_string({"type": 0, "payload": "0x" + "A5" * 9}, "FDMA")
    assert digits[:20] == "00" + "A5" * 9


@pytest.mark.parametrize("message", MESSAGES)
def test_a_string_comes_and_goes_as_bits(message):
    string = strings(message)[3]
    digits = wrap.bits(string)
    row = np.array(list(digits), int)
    as_bytes = wrap.packed(digits)
    forms = Bits("0b" + digits), Bits("0x" + string.hex), row, row[None], row.astype(bool), row.tolist()
    forms += list(as_bytes), np.frombuffer(as_bytes, np.uint8), Bits.from_bytes(as_bytes)
    assert [glonav.decode_string(form).hex for form in forms] == [string.hex] * len(forms)
    assert string.bits.bin == digits


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ([0] * 22, "22 bits are not a string"),
        (Bits.from_zeros(75), "75 bits are not a string"),
        (np.zeros(84), "84 bits are not a string"),
        (np.ones(86), "86 bits are not a string"),
        ([1, -1] * 42 + [1], r"the value at \[1\] is -1"),
        (np.zeros((2, 85)), "not one string; read_strings takes several"),
        ([300] * 11, "neither the bits nor the bytes"),
        (np.array(["abc"]), "neither the bits nor the bytes"),
        (np.ones(300), "not its preamble"),
        (None, "neither the bits nor the bytes"),
        (strings()[0], "decoded already"),
    ],
)
def test_bits_that_are_no_string_are_refused(given, complaint):
    with pytest.raises(glonav.GlonavError, match=complaint):
        glonav.decode_string(given)


def test_a_repaired_bit_has_the_number_of_its_icd():
    fdma = glonav.decode_string(flipped(strings()[3], 60).hex, repair=True)
    l3oc = glonav.decode_string(flipped(strings("L3OC")[0], 60).hex, repair=True)
    assert (strings()[3].repaired_bit, fdma.repaired_bit, l3oc.repaired_bit) == (None, 60, 241)
    assert l3oc.explain().startswith("repaired: bit 241, in tau_c_dot")


def test_a_string_has_what_its_container_told_and_no_more():
    heard = next(glonav.read_strings(STATION))
    alone = glonav.decode_string(heard.hex)
    assert [(string.sat, string.signal, string.channel) for string in (heard, alone)] == [
        ("R01", "L1OF", 1),
        (None,) * 3,
    ]


def test_strings_are_the_same_in_blocks_of_any_size(monkeypatch):
    whole = list(glonav.read_strings(STATION))
    monkeypatch.setattr("glonav.strings.reading._ROWS_AT_ONCE", 100)
    assert list(glonav.read_strings(STATION)) == whole
