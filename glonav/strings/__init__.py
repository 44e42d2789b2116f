"""Strings as a user handles them: one by one, as columns, and the table of each type."""
