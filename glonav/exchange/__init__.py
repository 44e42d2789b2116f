"""Records to and from RINEX, RTCM 3 and JSON Lines. RTCM is read as strings, by `readers` and `assembly`."""
