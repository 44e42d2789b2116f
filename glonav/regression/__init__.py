"""`check` compares a capture with a reference, and `conformance/` runs the test vectors against another program.

In this package "ours" is what glonav made of the input, and "theirs" is the reference.
"""
