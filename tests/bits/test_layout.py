import pytest

from glonav import GlonavError
from glonav.bits.layout import Field, Layout, U


@pytest.mark.parametrize(
    ("spans", "fault"),
    [
        ([(1, 4), (4, 8)], "b overlaps"),
        ([(1, 3), (5, 8)], "b has a gap"),
        ([(1, 4), (5, 7)], "cover 7 bits, not 8"),
        ([(1, 4), (5, 9)], "cover 9 bits, not 8"),
        ([(1, 4), (8, 5)], "run backwards"),
    ],
)
def test_a_table_that_does_not_cover_its_string_once_is_refused(spans, fault):
    with pytest.raises(GlonavError, match=fault):
        Layout("table", 8, [Field(name, *span, U) for name, span in zip("ab", spans, strict=True)])


def test_two_fields_cannot_share_a_name():
    with pytest.raises(GlonavError, match="share a name"):
        Layout("table", 2, [Field("a", 1, 1, U), Field("a", 2, 2, U)])


def test_a_descending_table_sends_its_highest_bit_first():
    layout = Layout("table", 8, [Field("low", 3, 1, U), Field("high", 8, 4, U)], descending=True)
    assert [(field.name, layout.offset(field)) for field in layout.fields] == [("high", 0), ("low", 5)]
