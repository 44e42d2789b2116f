"""How long the parts of the FDMA message take: a superframe is five frames, and a frame is 15 strings."""

STRING_SECONDS = 2
FRAME_SECONDS = 30
# Frames are numbered from 1, so this is also how many a superframe has.
LAST_FRAME = 5
SUPERFRAME_SECONDS = LAST_FRAME * FRAME_SECONDS
