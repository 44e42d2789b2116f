"""The columns that say how a row was heard. They are not keys of the output, but dating and judging rest on them."""

import numpy as np

from glonav.records.columns import Column, optional_number
from glonav.records.names import NO_SLOT

# A place counts bytes or lines through all the files of an input, so it orders what was heard.
NO_PLACE = -1
# The `sender` of a record that more than one satellite sent.
SEVERAL_SENDERS = -1

FIRST = Column("first", np.int64, "", "the place in the input where it was first heard", NO_PLACE)
LAST = Column("last", np.int64, "", "the place in the input where it was last heard", NO_PLACE)
SENDER = Column("sender", np.int16, "", "the slot that sent it, where that is not its subject", NO_SLOT)
TIME_TAG = optional_number("utc", "UTC", "the log's time tag of its first copy")
LAST_TIME_TAG = optional_number("last_utc", "UTC", "the log's time tag of its last copy")
CLOCK_TIME = optional_number("clock", "s", "when its first copy came, on a steady clock of the log")
LAST_CLOCK_TIME = optional_number("last_clock", "s", "when its last copy came, on that clock")

# When a row was first and last sent has three pairs of columns. A record has UTC labels: `sent`, which the schema
# declares as the key `frame_time`, and `last_sent`. A row that is not yet dated has a lead or a time of day instead.
LAST_SENT = optional_number("last_sent", "UTC", "when it was last sent")
LEAD = optional_number("lead", "s", "when it was first sent, counted from its t_b")
LAST_LEAD = optional_number("last_lead", "s", "when it was last sent, counted from its t_b")
TIME_OF_DAY = optional_number("time_of_day", "s", "when it was first sent, counted from Moscow midnight")
LAST_TIME_OF_DAY = optional_number("last_time_of_day", "s", "when it was last sent, counted from Moscow midnight")

DAY_SHIFT = Column("day_shift", np.int8, "day", "1 or -1 where t_b lies on the day after or before its frame's", 0)
EPOCH_ERROR = optional_number("epoch_error", "s", "the distance between the epoch that a file gave and its t_b")
