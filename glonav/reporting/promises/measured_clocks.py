"""What precise clocks show of each satellite's broadcast clock."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from glonav.files.dataset import Dataset
from glonav.integrity.agreement import ANOTHER_SATELLITE
from glonav.integrity.findings import duration_text
from glonav.records.codes import MessageCode
from glonav.records.groups import cells_at, match
from glonav.records.kinds import EPHEMERIS
from glonav.records.names import sat_name
from glonav.records.selection import is_suspect, trusted
from glonav.records.table import Table, values_in
from glonav.reporting.precise import Measurement, arcs_of, errors_of_ephemerides
from glonav.reporting.promises.evidence import ENOUGH_FOR_A_MEDIAN, unless_most_are_broken, was_broadcast
from glonav.reporting.promises.reference_clock import reference_of
from glonav.reporting.promises.terms import CLOCK_ACCURACY, Promise, not_kept, worst_of
from glonav.reporting.statistics import group_means, rms
from glonav.time.calendar import HALF_HOUR
from glonav.types import Floats

# A precise clock has a bias of its own for each satellite and day, from the signals and receivers behind it.
# This is about four times the largest that was seen in CODE's products.
_LARGEST_BIAS = 100e-9  # s
# A suspect clock is contradicted beyond the first limit. If its orbit is far off, so may be its relativistic term.
_SUSPECT_LIMIT = 2 * _LARGEST_BIAS
_SUSPECT_LIMIT_OFF_ORBIT = 1e-6  # s
_OFF_ORBIT = 1000  # m
# A promise is not kept on the strength of a smaller share of a satellite's records.
_LEAST_SHARE_COMPARED = 0.5


class MeasuredClocks:
    """The errors of broadcast clocks against precise ones, without the difference of their reference clocks."""

    def __init__(self, dataset: Dataset, measurement: Measurement) -> None:
        self._dataset = dataset
        self._precise = measurement.states
        self._trusted = trusted(dataset.tables[EPHEMERIS])
        self._reference = reference_of(measurement.errors)

    def verdicts(self, clocks: Table) -> list[Promise]:
        """Give a verdict for each satellite whose trusted ephemerides could be compared. Its worst message counts.

        `clocks` are the trusted clocks of healthy satellites, with those that have no orbit and cannot be compared.
        """
        errors_by_message = {}
        for message in values_in(self._trusted["message"]):
            errors_by_message[message] = self._errors(self._trusted.view(self._trusted["message"] == message))
        slots = {slot for errors in errors_by_message.values() for slot in values_in(errors["slot"])}

        rows = []
        for slot in sorted(slots):
            own = {message: errors.view(errors["slot"] == slot) for message, errors in errors_by_message.items()}
            rows.append(self._verdict(slot, own, record_count=int((clocks["slot"] == slot).sum())))
        return _unless_another_is_biased(unless_most_are_broken(rows))

    def breaches_by_suspects(self) -> Iterator[Promise]:
        """Give a broken promise for each satellite with a suspect clock that the precise ones contradict."""
        ephemerides = self._dataset.tables[EPHEMERIS]
        suspects = ephemerides.view(is_suspect(ephemerides) & was_broadcast(ephemerides))
        with np.errstate(all="ignore"):  # a suspect state may be anything
            errors = self._errors(suspects)
        limits = np.where(errors["distance"] <= _OFF_ORBIT, _SUSPECT_LIMIT, _SUSPECT_LIMIT_OFF_ORBIT)
        is_own = errors["distance"] <= ANOTHER_SATELLITE
        contradicted = errors.view(is_own & (np.abs(errors["clock"]) > limits))
        for slot in values_in(contradicted["slot"]):
            largest = np.abs(contradicted["clock"][contradicted["slot"] == slot]).max()
            basis = f"a clock that was set aside as suspect is {duration_text(largest)} from the precise one"
            yield CLOCK_ACCURACY.row("broken", largest, basis, sat_name(slot))

    def _errors(self, ephemerides: Table) -> Table:
        """Give the `ERRORS` of these ephemerides where the reference is known, which is taken out of `clock`."""
        errors = errors_of_ephemerides(self._dataset, ephemerides, self._precise)
        rows = match([errors["time"]], [self._reference["time"]])
        errors["clock"] = errors["raw_clock"] - cells_at(self._reference, "offset", rows)
        return errors.view(~np.isnan(errors["clock"]))

    def _verdict(self, slot: int, errors_by_message: Mapping[int, Table], record_count: int) -> Promise:
        """Judge one satellite, which sent so many records."""
        rows = []
        covered_count = 0
        for message, errors in errors_by_message.items():
            if errors:
                margin = self._error_of_the_reference(errors["time"])
                rows.append(_of_one_message(sat_name(slot), MessageCode(message).text, errors, margin))
                own_times = errors["time"][errors["distance"] <= ANOTHER_SATELLITE]
                covered_count += self._count_covered(slot, message, own_times)
        row = worst_of(rows)
        row = replace(row, basis=f"{row.basis}; {covered_count:,} of its {record_count:,} records were compared")
        if covered_count < _LEAST_SHARE_COMPARED * record_count:
            return not_kept(row, "that is under half")
        return row

    def _error_of_the_reference(self, times: Floats) -> float:
        """Give the rms by which the reference may be off at these epochs, though each clock in it keeps the promise."""
        rows = match([times], [self._reference["time"]])
        return rms(CLOCK_ACCURACY.limit / np.sqrt(self._reference["count"][rows]))

    def _count_covered(self, slot: int, message: int, times: Floats) -> int:
        """Count the healthy ephemerides of a satellite and message that have one of these times in their half hour."""
        records = self._trusted
        is_own = (records["slot"] == slot) & (records["message"] == message) & (records["healthy"] != 0)
        epochs = records["epoch"][is_own]
        # The times are GPS time, but its lead of some seconds does not matter here.
        times = np.sort(times)
        first_within = times.searchsorted(epochs - HALF_HOUR / 2)
        first_beyond = times.searchsorted(epochs + HALF_HOUR / 2)
        return int((first_beyond > first_within).sum())


def _of_one_message(sat: str, message: str, errors: Table, margin: float) -> Promise:
    """It is kept if the whole error is within the limit.

    It is broken if the error that no bias of the precise clocks explains is over the limit by more than `margin`.
    """
    is_elsewhere = errors["distance"] > ANOTHER_SATELLITE
    errors = errors.view(~is_elsewhere)
    elsewhere = f"at {is_elsewhere.sum():,} epochs the precise product has another satellite in its slot"
    if not errors:
        return CLOCK_ACCURACY.row("unknown", None, elsewhere, sat)

    whole_error = rms(errors["clock"])
    daily_means = group_means(errors["clock"], arcs_of(errors).of_row)
    possible_biases = daily_means.clip(-_LARGEST_BIAS, _LARGEST_BIAS)
    least_error = rms(errors["clock"] - possible_biases)

    basis = f"rms of {message} against precise clocks"
    without_bias = f"{least_error * 1e9:,.1f} ns without a daily bias that the precise product may have"
    if least_error > _LARGEST_BIAS:  # the bias is then of no interest
        largest = duration_text(np.abs(errors["clock"]).max())
        return CLOCK_ACCURACY.row("broken", whole_error, f"{basis}, up to {largest}", sat)
    if least_error > CLOCK_ACCURACY.limit + margin:
        return CLOCK_ACCURACY.row("broken", whole_error, f"{basis}, and still {without_bias}", sat)
    if whole_error > CLOCK_ACCURACY.limit:
        return CLOCK_ACCURACY.row("unknown", whole_error, f"{basis}, {without_bias}", sat)
    if is_elsewhere.any():
        return CLOCK_ACCURACY.row("unknown", whole_error, f"{basis}; {elsewhere}", sat)
    return CLOCK_ACCURACY.row("kept", whole_error, basis, sat)


def _unless_another_is_biased(rows: list[Promise]) -> list[Promise]:
    """Among few satellites, none keeps the promise while another is a little over: that might be the right one."""
    is_over_the_limit = [row.verdict == "unknown" and (row.value or 0) > CLOCK_ACCURACY.limit for row in rows]
    if len(rows) >= ENOUGH_FOR_A_MEDIAN or not any(is_over_the_limit):
        return rows
    doubt = f"{len(rows)} satellites are too few to tell whose clocks are biased"
    return [not_kept(row, doubt) for row in rows]
