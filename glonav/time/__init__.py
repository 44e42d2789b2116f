"""Instants, the GLONASS calendar, leap seconds and the correction engine. Nothing here knows bits.

A *label* is a calendar reading as seconds since 1970 with every day 86400 s long, as in POSIX time.
A *count* is a UTC label plus GPS - UTC, so it runs evenly through a leap second.
"""
