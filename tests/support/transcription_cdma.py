"""The L3OC and L1OC strings. Bit 1 is sent first.

L3OC follows edition 1.0 of its ICD. L1OC follows the official description of the timescale, real bits and other
decoders; its types 16, 20, 25, 31 and 32 have no source.

The columns are: name, L3OC bits, L1OC bits, width, sign, LSB, unit and range. A dash stands for an empty cell, so a row
with a dash for its bits belongs to the other signal alone. A range that starts with "=" gives fixed bits.
"""

from tests.support.transcription import Table, read_rows

SERVICE = """
preamble    1-20     -        20  U         1      -               =00000100100101001110
preamble    -        1-12     12  U         1      -               =010111110001
type        21-26    13-18     6  U         1      -               0..63
TS          27-41    -        15  U         3      s               0..86397
TS          -        35-50    16  U         2      s               0..86398
j           42-47    19-24     6  U         1      -               0..63
H           48       25        1  U         1      -               -
l           49       26        1  U         1      -               -
P1          50-53    27-30     4  U         1      -               -
P2          54       31        1  U         1      -               -
KP          55-56    32-33     2  U         1      -               -
A           57       34        1  U         1      -               -
"""

CRC = """
CRC         277-300  -        24  check     -      -               -
CRC         -        235-250  16  check     -      -               -
"""

# Types 0, 50 and 60, and any that is yet to come.
UNKNOWN = """
payload     58-276   -       219  reserved  -      -               -
payload     -        51-234  184  reserved  -      -               -
"""

TYPE_1 = """
reserved    58-176   -       119  reserved  -      -               -
reserved    -        51-109   59  reserved  -      -               -
CRC         177-200  -        24  check     -      -               -
CRC         -        110-125  16  check     -      -               -
"""

TYPE_2 = """
reserved    58-300   -       243  reserved  -      -               -
reserved    -        51-250  200  reserved  -      -               -
preamble_2  301-320  -        20  U         1      -               =00000100100101001110
preamble_2  -        251-262  12  U         1      -               =010111110001
reserved    321-376  -        56  reserved  -      -               -
reserved    -        263-351  89  reserved  -      -               -
CRC         377-400  352-375  24  check     -      -               -
"""

TYPE_10 = """
N4          58-62    51-55     5  U         1      4_years         1..31
NT          63-73    56-66    11  U         1      day             1..1461
M           74-76    67-69     3  U         1      -               -
PS          77-82    70-75     6  U         1      strings         0..63
t_b         83-92    76-85    10  U         90     s               0..86310
E_E         93-100   86-93     8  U         1      6_h             1..255
E_T         101-108  94-101    8  U         1      6_h             1..255
R_E         109-110  102-103   2  U         1      -               -
R_T         111-112  104-105   2  U         1      -               -
F_E         113-117  106-110   5  S         1      -               ±15
F_T         118-122  111-115   5  S         1      -               ±15
tau         123-154  116-147  32  S         2^-38  s               ±7.8e-3
gamma       155-173  148-166  19  S         2^-48  -               ±0.9e-9
beta        174-188  167-181  15  S         2^-57  1/s             ±1.1e-13
tau_c       189-228  182-221  40  S         2^-31  s               ±256
tau_c_dot   229-241  222-234  13  S         2^-49  s/s             ±0.7e-11
reserved    242-276  -        35  reserved  -      -               -
"""

TYPE_11 = """
x           58-97    51-90    40  S         2^-20  km              ±5.2e5
y           98-137   91-130   40  S         2^-20  km              ±5.2e5
z           138-177  131-170  40  S         2^-20  km              ±5.2e5
vx          178-212  171-205  35  S         2^-30  km/s            ±16
vy          213-247  -        35  S         2^-30  km/s            ±16
dx_pc       -        206-218  13  S         2^-10  m               ±4
dy_pc       -        219-231  13  S         2^-10  m               ±4
reserved    248-276  -        29  reserved  -      -               -
reserved    -        232-234   3  reserved  -      -               -
"""

TYPE_12 = """
vy          -        64-98    35  S         2^-30  km/s            ±16
vz          58-92    99-133   35  S         2^-30  km/s            ±16
ax          93-107   134-148  15  S         2^-39  km/s^2          ±2.9e-8
ay          108-122  149-163  15  S         2^-39  km/s^2          ±2.9e-8
az          123-137  164-178  15  S         2^-39  km/s^2          ±2.9e-8
dx_pc       138-150  -        13  S         2^-10  m               ±4
dy_pc       151-163  -        13  S         2^-10  m               ±4
dz_pc       164-176  51-63    13  S         2^-10  m               ±4
delta_tau   177-194  179-196  18  S         2^-38  s               ±4.8e-7
tau_GPS     195-224  197-226  30  S         2^-38  s               ±2e-3
reserved    225-276  -        52  reserved  -      -               -
reserved    -        227-234   8  reserved  -      -               -
"""

TYPE_16 = """
T_in        58-79    51-72    22  U         2^-5   s               0..86399
psi_in      80-94    73-87    15  U         2^-14  semicircle      0..2
sn          95       88        1  U         1      -               -
omega_max   96-112   89-105   17  U         2^-26  semicircle/s    0..16e-4
omega_in    113-129  106-122  17  U         2^-26  semicircle/s    0..16e-4
omega_dot   130-144  123-137  15  U         2^-30  semicircle/s^2  0..2.96e-5
tau_1       145-157  138-150  13  U         2^-5   s               0..200
tau_2       158-174  151-167  17  U         2^-5   s               0..3480
reserved    175-276  -       102  reserved  -      -               -
reserved    -        168-234  67  reserved  -      -               -
"""

TYPE_20 = """
TO          58-59    51-52     2  U         1      -               -
N_S         60-65    53-58     6  U         1      -               0..63
E_A         66-71    59-64     6  U         1      day             0..63
N_A         72-82    65-75    11  U         1      day             1..1461
SR_A        83-87    76-80     5  U         1      -               -
M_A         88-90    81-83     3  U         1      -               -
tau_A       91-104   84-97    14  S         2^-20  s               ±7.8e-3
lambda_A    105-125  98-118   21  S         2^-20  semicircle      ±1
t_lambda    126-146  119-139  21  U         2^-5   s               0..44100
delta_i     147-161  140-154  15  S         2^-20  semicircle      ±0.0156
e           162-176  155-169  15  U         2^-20  -               0..0.03
omega       177-192  170-185  16  S         2^-15  semicircle      ±1
delta_T     193-211  186-204  19  S         2^-9   s               ±512
delta_T_dot 212-218  205-211   7  S         2^-14  s/rev           ±3.9e-3
reserved    219-276  -        58  reserved  -      -               -
reserved    -        212-234  23  reserved  -      -               -
"""

TYPE_25 = """
N_B         58-68    51-61    11  U         1      day             1..1461
x_p         69-84    62-77    16  S         2^-14  arcsec          ±1
y_p         85-100   78-93    16  S         2^-14  arcsec          ±1
x_p_dot     101-109  94-102    9  S         2^-14  arcsec/day      ±8e-3
y_p_dot     110-118  103-111   9  S         2^-14  arcsec/day      ±8e-3
x_p_ddot    119-125  112-118   7  S         2^-14  arcsec/day^2    ±2e-3
y_p_ddot    126-132  119-125   7  S         2^-14  arcsec/day^2    ±2e-3
B0          133-157  126-150  25  S         2^-16  s               ±256
B1          158-167  151-160  10  S         2^-16  s/day           ±7.8e-3
B2          168-175  161-168   8  S         2^-16  s/day^2         ±1.9e-3
c_A         176-184  169-177   9  U         2^-7   -               0..4
c_F10.7     185-197  178-190  13  U         2^-4   sfu             0..500
c_Ap        198-206  191-199   9  U         1      nT              0..500
UTC-TAI     207-215  200-208   9  S         1      s               ±255
reserved    216-276  -        61  reserved  -      -               -
reserved    -        209-234  26  reserved  -      -               -
"""

TYPE_31 = """
t_b         58-67    51-60    10  U         90     s               0..86310
da_x0       68-72    61-65     5  S         2^-42  km/s^2          ±3.41e-12
da_y0       73-77    66-70     5  S         2^-42  km/s^2          ±3.41e-12
da_z0       78-82    71-75     5  S         2^-42  km/s^2          ±3.41e-12
a_x1        83-100   76-93    18  S         2^-54  km/s^3          ±7.276e-12
a_y1        101-118  94-111   18  S         2^-54  km/s^3          ±7.276e-12
a_z1        119-136  112-129  18  S         2^-54  km/s^3          ±7.276e-12
a_x2        137-154  130-147  18  S         2^-67  km/s^4          ±2^-50
a_y2        155-172  148-165  18  S         2^-67  km/s^4          ±2^-50
a_z2        173-190  166-183  18  S         2^-67  km/s^4          ±2^-50
reserved    191-276  -        86  reserved  -      -               -
reserved    -        184-234  51  reserved  -      -               -
"""

TYPE_32 = """
t_b         58-67    51-60    10  U         90     s               0..86310
a_x3        68-85    61-78    18  S         2^-80  km/s^5          ±2^-63
a_y3        86-103   79-96    18  S         2^-80  km/s^5          ±2^-63
a_z3        104-121  97-114   18  S         2^-80  km/s^5          ±2^-63
a_x4        122-139  115-132  18  S         2^-95  km/s^6          ±2^-78
a_y4        140-157  133-150  18  S         2^-95  km/s^6          ±2^-78
a_z4        158-175  151-168  18  S         2^-95  km/s^6          ±2^-78
reserved    176-276  -       101  reserved  -      -               -
reserved    -        169-234  66  reserved  -      -               -
"""

# What the almanac's delta_i and delta_T are added to.
NOMINAL_INCLINATION_DEGREES = 64.8
NOMINAL_PERIOD_SECONDS = 40544

PAYLOADS = {10: TYPE_10, 11: TYPE_11, 12: TYPE_12, 16: TYPE_16, 20: TYPE_20, 25: TYPE_25, 31: TYPE_31, 32: TYPE_32}
_COLUMN = {"L3OC": 0, "L1OC": 1}
_ORDINARY_LENGTH = {"L3OC": 300, "L1OC": 250}
_SHORT_LENGTH = {"L3OC": 200, "L1OC": 125}
_LONG_LENGTH = {"L3OC": 400, "L1OC": 375}


def string(signal: str, number: int) -> Table:
    """Give the table of one string type of "L1OC" or "L3OC". A type without a table of its own has a raw payload."""
    column = _COLUMN[signal]
    service = read_rows(SERVICE, column)
    if number == 1:
        return Table(_SHORT_LENGTH[signal], service + read_rows(TYPE_1, column))
    if number == 2:
        return Table(_LONG_LENGTH[signal], service + read_rows(TYPE_2, column))
    payload = read_rows(PAYLOADS.get(number, UNKNOWN), column)
    return Table(_ORDINARY_LENGTH[signal], service + payload + read_rows(CRC, column))
