"""The bit tables. A new string type is a new table and no new code."""
