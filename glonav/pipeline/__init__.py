"""From files to a tally: unpacking, detecting the container, and joining files, in one process or many."""
