import pytest

import glonav
from tests.support import wrap
from tests.support.samples import ALL_MESSAGES, LEAP_SECOND, STATION, changed, dump, flipped, strings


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
