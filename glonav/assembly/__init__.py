"""Batches of strings to tables of records.

`joining` sorts strings into `frames` by the rules of `links`, and `superframe` numbers those. `set_kinds` says which
strings make which record, `sets` picks them, and `repeats` counts equal sets. `loose` joins what a lossy link has
spread over several frames. Only the distinct sets are read, by `fdma`, `cdma` and `rtcm`; `receivers` takes what comes
already decoded. All four date their records by the calendar of `dating`. `merging` then makes one record of each.
"""
