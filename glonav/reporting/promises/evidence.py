"""Which records may count against a satellite."""

from glonav.records.codes import OriginCode
from glonav.records.groups import NO_ROW, match
from glonav.records.selection import clean_copies, is_suspect, trusted
from glonav.records.table import Table
from glonav.types import Bools

_IDENTITY = ("slot", "message", "epoch")


def was_broadcast(records: Table) -> Bools:
    """Tell which records are taken for what their satellite sent. To be suspect does not excuse a record.

    A suspect one is put down to its reception if it rests on repaired strings or on a receiver's own decoding, or if a
    trusted copy has other words. But strings that passed their check in two frames were sent so.
    """
    rivals = trusted(records)
    rival_rows = match([records[name] for name in _IDENTITY], [rivals[name] for name in _IDENTITY])
    is_unrivalled = rival_rows == NO_ROW
    is_raw = (clean_copies(records) > 0) & (records["origin"] != OriginCode.RECEIVER)
    is_repeated = (clean_copies(records) > 1) & (records["origin"] == OriginCode.STRINGS)
    sent: Bools = ~is_suspect(records) | (is_raw & is_unrivalled) | is_repeated
    return sent
