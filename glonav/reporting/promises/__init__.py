"""The five promises of the GLONASS timescale description, and a verdict on each."""
