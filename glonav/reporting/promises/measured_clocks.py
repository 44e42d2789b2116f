"""What precise clocks show of each satellite's broadcast clock."""

from collections.abc import Iterator

import numpy as np

from glonav.files.dataset import Dataset
from glonav.integrity.agreement import ANOTHER_SATELLITE
from glonav.integrity.findings import duration_text
from glonav.orbit.constellation import Constellation
from glonav.records.groups import NO_ROW, cells_at, match, nearest
from glonav.records.kinds import CLOCK, EPHEMERIS
from glonav.records.names import sat_name
from glonav.records.objects import MadeRecords
from glonav.records.selection import is_suspect
from glonav.records.table import Table, Tables, values_in
from glonav.reporting.precise import errors_of
from glonav.reporting.promises.evidence import was_broadcast
from glonav.reporting.promises.terms import CLOCK_ACCURACY, Promise
from glonav.reporting.statistics import group_means, rms
from glonav.time.calendar import DAY, HALF_HOUR
from glonav.types import Bools

# A precise clock has a bias of its own for each satellite and day, from the signals and receivers behind it.
# This is four times the largest that was seen in CODE's products.
_LARGEST_BIAS = 100e-9  # s
# A suspect record may have a wrong velocity, and so a wrong relativistic term. That never comes to this.
_BEYOND_DOUBT = 1e-6  # s
# A promise is not kept on the strength of a smaller share of the records.
_LEAST_COVERED = 0.5


def by_precise_clocks(errors: Table, records: Table) -> Iterator[Promise]:
    """Give a verdict for each satellite that has a clock in a table of `ERRORS`. `records` are all that it sent."""
    errors = errors.view(~np.isnan(errors["clock"]))
    compared = Table(CLOCK, len(errors), slot=errors["slot"], epoch=errors["time"])
    is_covered = nearest(records, compared, HALF_HOUR / 2) != NO_ROW
    for slot in values_in(errors["slot"]):
        own_errors = errors.view(errors["slot"] == slot)
        yield _verdict(sat_name(slot), own_errors, is_covered[records["slot"] == slot])


def _verdict(sat: str, errors: Table, is_covered: Bools) -> Promise:
    """It is kept if the whole error is within the limit, and broken if what no bias of the product explains is not.

    `is_covered` tells for each of the satellite's records whether a precise clock lies in its half hour.
    """
    is_elsewhere = errors["distance"] > ANOTHER_SATELLITE
    errors = errors.view(~is_elsewhere)
    elsewhere = f"at {is_elsewhere.sum():,} epochs the precise product has another satellite in its slot"
    if not errors:
        return CLOCK_ACCURACY.row("unknown", None, elsewhere, sat)

    whole_error = rms(errors["clock"])
    daily_means = group_means(errors["clock"], errors["time"] // DAY)
    possible_biases = daily_means.clip(-_LARGEST_BIAS, _LARGEST_BIAS)
    least_error = rms(errors["clock"] - possible_biases)

    basis = f"rms against precise clocks, for {is_covered.sum():,} of its {len(is_covered):,} records"
    if least_error > CLOCK_ACCURACY.limit:
        largest = duration_text(np.abs(errors["clock"]).max())
        return CLOCK_ACCURACY.row("broken", whole_error, f"{basis}; up to {largest}", sat)
    if whole_error > CLOCK_ACCURACY.limit:
        doubt = f"{least_error * 1e9:.1f} ns without its daily bias, which may be the precise product's"
        return CLOCK_ACCURACY.row("unknown", whole_error, f"{basis}; {doubt}", sat)
    if is_elsewhere.any():
        return CLOCK_ACCURACY.row("unknown", whole_error, f"{basis}; {elsewhere}", sat)
    if is_covered.mean() < _LEAST_COVERED:
        return CLOCK_ACCURACY.row("unknown", whole_error, f"{basis}, which is under half", sat)
    return CLOCK_ACCURACY.row("kept", whole_error, basis, sat)


def breaches_by_suspects(dataset: Dataset, precise: Table, trusted_errors: Table) -> Iterator[Promise]:
    """Give a broken promise for each satellite with a suspect clock that the precise ones contradict."""
    ephemerides = dataset.tables[EPHEMERIS]
    is_wanted = is_suspect(ephemerides) & was_broadcast(ephemerides) & (ephemerides["healthy"] != 0)
    if not is_wanted.any():
        return
    suspects = Tables({EPHEMERIS: ephemerides.take(is_wanted)})
    constellation = Constellation("simplified", None, suspects, suspects, dataset.leaps, MadeRecords())
    with np.errstate(all="ignore"):  # a suspect state may be anything
        errors = errors_of(constellation, precise, dataset.leaps)

    # The two reference clocks differ by what the trusted records of that epoch show.
    compared = trusted_errors.view(~np.isnan(trusted_errors["clock"]))
    rows = match([errors["time"]], [compared["time"]])
    medians = cells_at(compared, "difference", rows) - cells_at(compared, "clock", rows)
    sizes = np.abs(errors["difference"] - medians)

    is_contradicted = (sizes > _BEYOND_DOUBT) & (errors["distance"] <= ANOTHER_SATELLITE)
    for slot in values_in(errors["slot"][is_contradicted]):
        largest = sizes[is_contradicted & (errors["slot"] == slot)].max()
        basis = f"a clock that was set aside as suspect is {duration_text(largest)} from the precise one"
        yield CLOCK_ACCURACY.row("broken", largest, basis, sat_name(slot))
