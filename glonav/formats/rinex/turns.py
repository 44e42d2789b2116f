"""Puts yaw turns into CDMA ephemerides, which is the only place that RINEX has for them."""

import numpy as np

from glonav.records.kinds import YAW_TURN
from glonav.records.table import Row, Table
from glonav.time.calendar import DAY, HOUR

_REACH = 2 * HOUR


class YawTurns:
    """The yaw turns that are to be written. Each goes into the first ephemeris of its satellite within 2 h."""

    def __init__(self, turns: Table) -> None:
        self._turns = turns
        self._is_placed = np.zeros(len(turns), np.bool_)

    @property
    def placed(self) -> int:
        """The number of turns that have gone into an ephemeris."""
        return int(self._is_placed.sum())

    @property
    def unplaced(self) -> int:
        """The number of turns that have found no ephemeris."""
        return len(self._turns) - self.placed

    def put_into(self, fields: Table) -> Table:
        """Return the fields of ephemerides with those of a yaw turn added. They are zero where there is no turn."""
        columns = {name: np.zeros(len(fields)) for name in (*YAW_TURN.words, "t_in")}
        if not self._turns:
            return fields.having(**columns)
        for ephemeris in fields.rows():
            turn = self._best_for(ephemeris)
            if turn is None:
                continue
            self._is_placed[turn.index] = True
            columns["t_in"][ephemeris.index] = turn.epoch % DAY
            for word in YAW_TURN.words:
                columns[word][ephemeris.index] = turn[word]
        return fields.having(**columns)

    def _best_for(self, ephemeris: Row) -> Row | None:
        """Return the nearest free turn within reach. One of the ephemeris's own message comes before any other."""
        turns = self._turns
        gaps = np.abs(turns["epoch"] - ephemeris.epoch)
        candidates = np.flatnonzero(~self._is_placed & (turns["slot"] == ephemeris.slot) & (gaps <= _REACH))
        if not candidates.size:
            return None
        is_of_another_message = turns["message"][candidates] != ephemeris.message
        best_first = np.lexsort((gaps[candidates], is_of_another_message))
        return Row(turns, int(candidates[best_first[0]]))
