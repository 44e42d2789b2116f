"""Each record is integrated once, to polynomials over half-hour arcs. A state then costs one small matrix product."""

from collections.abc import Iterable
from functools import cache
from itertools import pairwise

import numpy as np

from glonav.orbit.constants import EARTH_RATE, PRECISE_EARTH_RATE
from glonav.orbit.dynamics import STEP, Perturbation, integrate, lunisolar_force, polynomial_force
from glonav.records.codes import MessageCode
from glonav.records.columns import Kind
from glonav.records.kinds import EPHEMERIS, LONG_TERM
from glonav.records.table import Table
from glonav.records.words import ACCELERATION, POSITION, VELOCITY
from glonav.types import Floats, Ints

HALF_ARC = 900.0
LONGEST_AGE = 6 * 3600.0
_DEGREE = 8
_STEPS = round(HALF_ARC / STEP)
# An arc is numbered record * _ARCS + its place among the record's arcs, of which the middle one holds t_b.
_ARCS = 2 * round(LONGEST_AGE / (2 * HALF_ARC)) + 3
_RECORDS_AT_ONCE = 2048
_ROWS_AT_ONCE = 16384
_CACHED_ARCS = 100_000
_FEW_ROWS = 64
_ORDERS = np.arange(_DEGREE + 1.0)

WITH_LONG_TERM = Kind("ephemeris with its long-term model", (*LONG_TERM, *EPHEMERIS))


@cache
def _fitter() -> Floats:
    powers = np.vander(np.linspace(-1, 1, 2 * _STEPS + 1), _DEGREE + 1, increasing=True)
    return np.asarray(np.linalg.pinv(powers), np.float64)


class Arcs:
    """The orbits of a table of ephemerides. For the long-term model its kind is `WITH_LONG_TERM`."""

    def __init__(self, ephemerides: Table, model: str) -> None:
        self._ephemerides, self._model = ephemerides, model
        self._terms: dict[int, Floats] = {}

    def states(self, records: Ints, dt: Floats) -> Floats:
        """Position and velocity, on a last axis of six, of these rows of the table at `dt` seconds from their t_b."""
        arcs, places = records * _ARCS + _ARCS // 2, dt / HALF_ARC
        if dt.size <= _FEW_ROWS or places.min() < -1 or places.max() > 1:
            offsets = np.rint(places / 2)
            arcs, places = arcs + offsets.astype(np.int64), places - 2 * offsets
        if dt.size > _FEW_ROWS:
            return self._many(arcs.ravel(), places.ravel()).reshape(*dt.shape, 6)
        wanted = arcs.ravel().tolist()
        self._prepare(wanted)
        terms = np.array([self._terms[arc] for arc in wanted]).reshape(*dt.shape, _DEGREE + 1, 6)
        return np.asarray(places[..., None, None] ** _ORDERS @ terms)[..., 0, :]

    def _many(self, arcs: Ints, places: Floats) -> Floats:
        """Rows in order of time share their arc, and then need no copy of its terms each."""
        out = np.empty((len(arcs), 6))
        begins = np.flatnonzero(np.append(True, arcs[1:] != arcs[:-1]))
        distinct = sorted(set(arcs[begins].tolist()))
        self._prepare(distinct)
        scattered = len(begins) > len(arcs) // 16
        table = np.array([self._terms[arc] for arc in distinct]) if scattered else None
        for at in range(0, len(arcs), _ROWS_AT_ONCE):
            rows = slice(at, min(at + _ROWS_AT_ONCE, len(arcs)))
            powers = np.empty((_DEGREE + 1, rows.stop - at))
            powers[0] = 1
            for order in range(_DEGREE):
                np.multiply(powers[order], places[rows], out=powers[order + 1])
            if table is not None:
                out[rows] = np.einsum("kn,nkc->nc", powers, table[np.searchsorted(distinct, arcs[rows])])
                continue
            inner = begins[begins.searchsorted(at, "right") : begins.searchsorted(rows.stop)].tolist()
            for start, stop in pairwise([at, *inner, rows.stop]):
                np.matmul(powers[:, start - at : stop - at].T, self._terms[int(arcs[start])], out=out[start:stop])
        return out

    def _prepare(self, arcs: Iterable[int]) -> None:
        if len(self._terms) > _CACHED_ARCS:
            self._terms.clear()
        missing: dict[int, list[int]] = {}
        for arc in arcs:
            if arc not in self._terms:
                missing.setdefault(arc % _ARCS, []).append(arc // _ARCS)
        for place, records in missing.items():
            for at in range(0, len(records), _RECORDS_AT_ONCE):
                chosen = records[at : at + _RECORDS_AT_ONCE]
                with np.errstate(all="ignore"):  # a suspect record may be no orbit at all
                    fitted = self._fit(chosen, place - _ARCS // 2)
                self._terms.update(
                    (record * _ARCS + place, terms) for record, terms in zip(chosen, fitted, strict=True)
                )

    def _fit(self, chosen: list[int], offset: int) -> Floats:
        records = self._ephemerides.view(np.array(chosen))
        state, force = records.stack((*POSITION, *VELOCITY)), self._force(records)
        rate = np.where(
            (records["message"] == MessageCode.FDMA) & (self._model == "simplified"), EARTH_RATE, PRECISE_EARTH_RATE
        )
        if offset:
            sign = 1 if offset > 0 else -1
            steps = (2 * abs(offset) + 1) * _STEPS
            nodes = integrate(state, 0, sign * STEP, steps, rate, force)[-2 * _STEPS - 1 :][::sign]
        else:
            before, after = (integrate(state, 0, step, _STEPS, rate, force) for step in (-STEP, STEP))
            nodes = np.concatenate([before[:0:-1], after])
        # Fitting the change from the middle keeps the rounding of 25,000 km out of the higher terms.
        terms = np.tensordot(_fitter(), nodes - nodes[_STEPS], 1)
        terms[0] = nodes[_STEPS]
        return np.ascontiguousarray(terms.transpose(2, 0, 1))

    def _force(self, records: Table) -> Perturbation:
        if self._model == "precise":
            return lunisolar_force(records["epoch"].astype(np.float64))
        if self._model == "long-term":
            terms = records.stack(LONG_TERM.words).reshape(-1, 3, len(records))
            terms[0] += records.stack(ACCELERATION)
            return polynomial_force(terms)
        return polynomial_force(records.stack(ACCELERATION)[None])
