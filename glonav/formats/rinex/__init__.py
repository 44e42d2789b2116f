"""RINEX navigation files.

`reader.py` and `writer.py` are the two ways in. Both go by the tables of `fields.py` and `ranges.py`.
"""
