"""The FDMA strings, after edition 5.1 of the ICD. Bit 85 is sent first.

The columns are: name, bits, width, sign, LSB, unit and range. A dash stands for an empty cell, and a range that starts
with "=" gives fixed bits.
"""

from tests.support.transcription import Table, read_rows

EVERY_STRING = """
idle         85     1  U         1      -           =0
m            84-81  4  U         1      -           1..15
KX           8-1    8  check     -      -           -
"""

STRING_1 = """
reserved     80-79  2  reserved  -      -           -
P1           78-77  2  U         1      -           -
t_k_hours    76-72  5  U         1      h           0..23
t_k_minutes  71-66  6  U         1      min         0..59
t_k_half     65     1  U         30     s           0..30
vx           64-41 24  S         2^-20  km/s        ±4.3
ax           40-36  5  S         2^-30  km/s^2      ±6.2e-9
x            35-9  27  S         2^-11  km          ±2.7e4
"""

STRING_2 = """
B_n          80-78  3  U         1      -           -
P2           77     1  U         1      -           -
t_b          76-70  7  U         15     min         15..1425
reserved     69-65  5  reserved  -      -           -
vy           64-41 24  S         2^-20  km/s        ±4.3
ay           40-36  5  S         2^-30  km/s^2      ±6.2e-9
y            35-9  27  S         2^-11  km          ±2.7e4
"""

STRING_3 = """
P3           80     1  U         1      -           -
gamma_n      79-69 11  S         2^-40  -           ±2^-30
reserved     68     1  reserved  -      -           -
P            67-66  2  U         1      -           -
l_n          65     1  U         1      -           -
vz           64-41 24  S         2^-20  km/s        ±4.3
az           40-36  5  S         2^-30  km/s^2      ±6.2e-9
z            35-9  27  S         2^-11  km          ±2.7e4
"""

STRING_4 = """
tau_n        80-59 22  S         2^-30  s           ±2^-9
delta_tau_n  58-54  5  S         2^-30  s           ±13.97e-9
E_n          53-49  5  U         1      day         -
reserved     48-35 14  reserved  -      -           -
P4           34     1  U         1      -           -
F_T          33-30  4  U         1      -           -
reserved     29-27  3  reserved  -      -           -
N_T          26-16 11  U         1      day         1..1461
n            15-11  5  U         1      -           -
M            10-9   2  U         1      -           -
"""

STRING_5 = """
N^A          80-70 11  U         1      day         -
tau_c        69-38 32  S         2^-31  s           -
reserved     37     1  reserved  -      -           -
N4           36-32  5  U         1      4_years     -
tau_GPS      31-10 22  S         2^-30  s           ±1.9e-3
l_n          9      1  U         1      -           -
"""

EVEN_ALMANAC = """
C_n          80     1  U         1      -           -
M_n^A        79-78  2  U         1      -           -
n^A          77-73  5  U         1      -           -
tau_n^A      72-63 10  S         2^-18  s           -
lambda_n^A   62-42 21  S         2^-20  semicircle  -
delta_i_n^A  41-24 18  S         2^-20  semicircle  -
epsilon_n^A  23-9  15  U         2^-20  -           -
"""

ODD_ALMANAC = """
omega_n^A    80-65 16  S         2^-15  semicircle  -
t_lambda_n^A 64-44 21  U         2^-5   s           -
delta_T_n^A  43-22 22  S         2^-9   s           -
delta_T_rate 21-15  7  S         2^-14  s/orbit^2   -
H_n^A        14-10  5  U         1      -           -
l_n          9      1  U         1      -           -
"""

STRING_14_OF_FRAME_5 = """
B1           80-70 11  S         2^-10  s           -
B2           69-60 10  S         2^-16  s/day       -
KP           59-58  2  U         1      -           -
reserved     57-9  49  reserved  -      -           -
"""

STRING_15_OF_FRAME_5 = """
reserved     80-10 71  reserved  -      -           -
l_n          9      1  U         1      -           -
"""

# A string whose number has no table: all between the number and the check bits.
UNKNOWN = """
payload      80-9  72  reserved  -      -           -
"""

# What the almanac's delta i and delta T are added to.
NOMINAL_INCLINATION_DEGREES = 63
NOMINAL_PERIOD_SECONDS = 43200


def _string(text: str) -> Table:
    return Table(85, read_rows(EVERY_STRING) + read_rows(text), counts_down=True)


# The strings of frames 1 to 4, by their number.
STRINGS = {
    1: _string(STRING_1),
    2: _string(STRING_2),
    3: _string(STRING_3),
    4: _string(STRING_4),
    5: _string(STRING_5),
    **dict.fromkeys((6, 8, 10, 12, 14), _string(EVEN_ALMANAC)),
    **dict.fromkeys((7, 9, 11, 13, 15), _string(ODD_ALMANAC)),
}
# The strings that differ in frame 5.
FRAME_5 = {14: _string(STRING_14_OF_FRAME_5), 15: _string(STRING_15_OF_FRAME_5)}
NOT_INTERPRETED = _string(UNKNOWN)
