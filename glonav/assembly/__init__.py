"""Batches of strings to records.

`runs` joins the strings of one frame, `sets` picks those that make a record, and `tally` counts the distinct sets.
Only then are Python objects made: `fdma`, `cdma` and `rtcm` read and date them, `screening` and `voting` judge them,
and `resolve` puts it all together.
"""
