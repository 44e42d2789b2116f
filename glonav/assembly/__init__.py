"""Batches of strings to tables of records.

`frames` joins the strings of one frame. `set_kinds` says which strings make which record, `sets` picks them, and
`repeats` counts equal sets. Only the distinct ones are read and dated, by `fdma` and `cdma`; `undated` and `receivers`
date what RTCM and receivers give. `merging` then makes one record of each.
"""
