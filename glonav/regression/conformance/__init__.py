"""`glonav conform`: the test vectors are put to another program, and its answers are marked."""
