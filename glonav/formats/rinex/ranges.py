"""Which values the fields can have that no record keeps as they are, and what an impossible one costs.

The words of a record are judged by the rules of `integrity/`, as they are from any other source. But those cannot see a
number that is split into flags, or wrapped into a time of day.
"""

from glonav.records.ranges import Range
from glonav.time.calendar import DAY, WEEK

# Writers take a week off a frame time, or add one, to refer it to the week of the epoch.
FRAME_TIME = Range(-WEEK, 2 * WEEK)
# Outside its range, such a field becomes "not known".
MINOR_FIELDS = {
    "frame_time": FRAME_TIME,
    "spare": FRAME_TIME,  # it may hold the frame time
    "status_flags": Range(0, 2**9 - 1),
    "origins": Range(0, 2**4 - 1),
}
# Outside its range, such a field costs its record.
NEEDED_FIELDS = {
    "t_in": Range(0, DAY),
    "sn": Range(-(2**31), 2**31),  # a rule judges it, once it is an integer
}
