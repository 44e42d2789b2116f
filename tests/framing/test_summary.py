from datetime import UTC, datetime

import pytest

from glonav.framing.summary import Event, Summary


@pytest.mark.parametrize(("sat", "shown"), [("R05", "R05"), (None, "-")])
def test_an_event_reads_as_satellite_message_time_and_text(sat, shown):
    epoch = datetime(2024, 1, 2, 3, 15, tzinfo=UTC)
    event = Event(kind="clock step", sat=sat, message="FDMA", epoch=epoch, text="the clock steps")
    assert str(event) == f"{shown} FDMA 2024-01-02T03:15:00Z: the clock steps"


def test_a_summary_shows_its_counts_and_not_its_long_lists():
    summary = Summary(
        files=(("a", "toy"),) * 2,
        strings={"ok": 5},
        rejected={"cause": 1},
        losses=("a: byte 7: cause",),
        failures=("failure",) * 3,
        warnings=("warning",) * 4,
    )
    assert repr(summary) == "<Summary: 2 files, strings {'ok': 5}, rejected {'cause': 1}, 3 failures, 4 warnings>"
