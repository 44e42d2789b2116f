"""Instants, the GLONASS calendar, leap seconds and the correction engine. Nothing here knows bits.

A *label* is a calendar reading as seconds since 1970 with every day 86400 s long, as in POSIX time.
A *count* is a UTC label plus GPS - UTC, so it runs evenly through a leap second.

A public result that is one plain value for one reading, and an array for several, is typed `Any`: only the caller
knows which it is, and a union would make every caller test for it.
"""
