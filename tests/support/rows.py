"""One ephemeris as a row of JSON and of CSV, typed out, for the tests of the readers of records."""

import json

# tau is 1024 LSB of 2^-30 s, and the position, velocity and acceleration are whole LSB too.
TAU = 2**-20
_START = {"schema": 1, "kind": "ephemeris", "sat": "R01", "message": "FDMA", "epoch": "2024-01-01T12:15:00Z"}
_CLOCK = {"tau": TAU, "gamma": 0.0}
_VECTORS = {"position": [1e7, 2e7, 1.2e7], "velocity": [1000.0, -2000.0, 2500.0], "acceleration": [0.0, 0.0, 0.0]}
_COMPONENTS = {"x": 1e7, "y": 2e7, "z": 1.2e7, "vx": 1000.0, "vy": -2000.0, "vz": 2500.0, "ax": 0, "ay": 0, "az": 0}


def json_line(without=(), **keys):
    row = _START | _CLOCK | _VECTORS | keys
    return json.dumps({name: value for name, value in row.items() if name not in without}).encode() + b"\n"


def csv_file(without=(), **cells):
    """A header and one row."""
    row = _START | _CLOCK | _COMPONENTS | cells
    names = [name for name in row if name not in without]
    return f"{','.join(names)}\n{','.join(str(row[name]) for name in names)}\n".encode()
