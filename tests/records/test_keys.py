import dataclasses

import numpy as np
import pytest

from glonav.records import values
from glonav.records.columns import REQUIRED
from glonav.records.keys import derived, key, keys_of, record, word
from glonav.records.values import Vector


@record
class Toy:
    tau: float = word("s", "a word that every such record has")
    late: int | None = key("", "added in the second release", default=None, added=2)
    early: int | None = key("", "added in the first", default=None, added=1)
    beta: float = word("1/s", "a word with a default", default=0.5)
    healthy: bool = key("", "a default for objects alone", default=True, every_source_gives=True)
    position: Vector | None = word("m", "a vector", default=None, parts=("x", "y", "z"))
    note: str | None = key("", "text", default=None, stored_as=values.TEXT, column="remark", compare=False)

    @property
    @derived("ns", follows_from=("tau",))
    def nanoseconds(self) -> float:
        """Its tau in nanoseconds."""
        return self.tau * 1e9

    @property
    def no_key(self):
        return None


KEYS = {found.name: found for found in keys_of(Toy)}


def declared(annotation, row):
    return keys_of(record(type("Wrong", (), {"__annotations__": {"extra": annotation}, "extra": row})))


def test_keys_keep_their_order_with_derived_ones_after_them_and_added_ones_last():
    assert list(KEYS) == ["tau", "beta", "healthy", "position", "note", "nanoseconds", "early", "late"]


def test_a_row_gives_the_type_unit_and_meaning_of_its_column():
    (column,) = KEYS["beta"].columns
    assert column == ("beta", np.float64, "1/s", "a word with a default", 0.5)
    assert [KEYS[name].type for name in ("tau", "late", "healthy")] == [values.REAL, values.WHOLE, values.TRUTH]


def test_not_known_is_null_if_the_key_may_be_and_is_refused_where_every_source_must_give_it():
    not_known = {name: found.columns[0].not_known for name, found in KEYS.items()}
    assert (not_known["tau"], not_known["healthy"], not_known["note"]) == (REQUIRED, REQUIRED, None)
    assert np.isnan([not_known["late"], not_known["position"]]).all()


def test_only_a_stored_key_without_a_default_is_required_of_a_record():
    assert [name for name, found in KEYS.items() if found.is_required] == ["tau"]


def test_a_derived_key_takes_its_meaning_from_its_docstring():
    found = KEYS["nanoseconds"]
    assert (found.unit, found.meaning, found.follows_from) == ("ns", "Its tau in nanoseconds.", ("tau",))
    assert [name for name, found in KEYS.items() if found.is_derived] == ["nanoseconds"]


def test_a_vector_is_three_cells_and_three_flat_keys():
    assert KEYS["position"].cells((1.0, 2.0, 3.0)) == {"x": 1.0, "y": 2.0, "z": 3.0}
    assert np.isnan(list(KEYS["position"].cells(None).values())).tolist() == [True] * 3
    assert [(part.name, part.is_vector) for part in KEYS["position"].flattened()] == [(axis, False) for axis in "xyz"]


def test_any_other_key_is_one_cell_under_the_name_of_its_column():
    assert (KEYS["note"].cells("text"), KEYS["note"].flattened()) == ({"remark": "text"}, [KEYS["note"]])


def test_a_record_is_frozen_takes_keywords_and_compares_what_it_is_told_to():
    assert Toy(tau=1.0, note="one") == Toy(tau=1.0, note="other") != Toy(tau=2.0)
    with pytest.raises(dataclasses.FrozenInstanceError):
        Toy(tau=1.0).tau = 2.0
    with pytest.raises(TypeError, match="positional"):
        Toy(1.0)


@pytest.mark.parametrize(
    ("annotation", "row", "complaint"),
    [
        (int | None, None, "must be declared with key"),
        (int | None, word("", "", default=None), "no bit table has it"),
        (Vector, word("", "", parts=("x", "y", "w")), "w is declared as a word"),
        (Vector, key("", ""), "a vector names its three parts"),
        (float, key("", "", parts=("x", "y", "z")), "a vector names its three parts"),
        (str, key("", ""), "needs `stored_as`"),
    ],
)
def test_a_row_that_cannot_work_fails_at_once(annotation, row, complaint):
    with pytest.raises(TypeError, match=complaint):
        declared(annotation, row)
