import numpy as np
import pytest

from glonav.assembly.set_kinds import CDMA_SET_KINDS
from glonav.assembly.shared import at_epochs, notices, read_sets
from glonav.framing.batch import CORRECTED
from glonav.records.codes import MessageCode, OriginCode
from tests.assembly.builders import cdma_string, cells, epochs, heard_in, label, rows_of, table_of

TYPE_10 = CDMA_SET_KINDS["L3OC"].clock
WORDS = TYPE_10.kind_of_words


def notice(kp, sent):
    return notices(table_of(WORDS, {"kp": kp}), np.array([label(sent)]))


def test_words_from_strings_know_their_message_and_origin():
    words = read_sets(heard_in(cdma_string(10, n_t=61))[TYPE_10], without=("n4",))
    assert rows_of(words, "n_t", "message", "origin", "inferred") == [(61, MessageCode.L3OC, OriginCode.STRINGS, False)]
    assert not words.has("n4")


def test_all_copies_of_a_corrected_set_are_repaired_ones():
    sound, repaired = cdma_string(10), cdma_string(10, status=CORRECTED)
    words = read_sets(heard_in(sound, repaired, repaired)[TYPE_10], without=())
    assert rows_of(words, "copies", "repaired") == [(1, 0), (2, 2)]


def test_the_times_of_sending_are_the_epoch_and_the_leads():
    words = at_epochs(table_of(WORDS, {"lead": -900, "last_lead": 870}), np.array([10000]))
    assert rows_of(words, "epoch", "sent", "last_sent") == [(10000, 9100, 10870)]


@pytest.mark.parametrize(("kp", "step"), [(0, 0), (1, 1), (2, None), (3, -1)])
def test_kp_gives_the_step(kp, step):
    sent = "2024-05-20T12:00"
    assert rows_of(notice(kp, sent), "step", "sent", "last_sent") == [(step, label(sent), label(sent))]


@pytest.mark.parametrize("sent", ["2024-04-08T00:00:00", "2024-06-30T23:59:59"])
@pytest.mark.parametrize("kp", [0, 1])
def test_a_notice_is_for_the_end_of_its_utc_quarter(kp, sent):
    assert epochs(notice(kp, sent)) == ["2024-07-01T00:00:00"]


@pytest.mark.parametrize(("kp", "month"), [(1, "04"), (3, "04"), (0, "07"), (2, "07")])
def test_a_step_in_the_first_week_of_a_quarter_is_left_over_from_the_quarter_before(kp, month):
    assert epochs(notice(kp, "2024-04-07T23:59:59")) == [f"2024-{month}-01T00:00:00"]


def test_no_rows_give_no_notices():
    assert cells(notices(table_of(WORDS), np.array([])), "step") == []
