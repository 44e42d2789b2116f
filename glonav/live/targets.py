"""The feed for each format that `convert` writes."""

from glonav.files.writing import NEWEST_RINEX
from glonav.formats.written import Written
from glonav.live.decoder import TableDecoder
from glonav.live.feed import Feed
from glonav.live.file_feeds import JsonLinesFeed, RinexFeed
from glonav.live.ledger import Ledger
from glonav.live.present import Present
from glonav.live.rtcm_feed import RtcmFeed


def feed_for(to: str, rinex: str | None, interval: float, decoder: TableDecoder, written: Written) -> Feed:
    """Gives the feed of the format `to`, which counts its work in `written`. The others are `convert`'s options."""
    ledger = Ledger(written)
    if to == "rtcm3":
        return RtcmFeed(ledger, Present(decoder.stream.counts, decoder.options.near), interval)
    if to == "jsonl":
        return JsonLinesFeed(ledger)
    return RinexFeed(ledger, rinex or NEWEST_RINEX)
