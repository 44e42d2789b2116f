"""The payload of RTCM 3 message 1020. Its source gives widths in order, and the scales of the FDMA strings.

The columns are: name, width, sign, LSB, unit and range. The bit numbers are worked out by adding up the widths.
"""

from tests.support.transcription import Table, read_rows

# The 12 bits of t_k are split as in string 1. The top bit of the three of B_n is worth 4.
WORDS = """
type         12  U         1      -        =001111111100
slot          6  U         1      -        -
k+7           5  U         1      -        -
C_n           1  U         1      -        -
C_n_valid     1  U         1      -        -
P1            2  U         1      -        -
t_k_hours     5  U         1      h        0..23
t_k_minutes   6  U         1      min      0..59
t_k_half      1  U         30     s        0..30
B_n           1  U         4      -        -
P2            1  U         1      -        -
t_b           7  U         15     min      15..1425
vx           24  S         2^-20  km/s     ±4.3
x            27  S         2^-11  km       ±2.7e4
ax            5  S         2^-30  km/s^2   ±6.2e-9
vy           24  S         2^-20  km/s     ±4.3
y            27  S         2^-11  km       ±2.7e4
ay            5  S         2^-30  km/s^2   ±6.2e-9
vz           24  S         2^-20  km/s     ±4.3
z            27  S         2^-11  km       ±2.7e4
az            5  S         2^-30  km/s^2   ±6.2e-9
P3            1  U         1      -        -
gamma_n      11  S         2^-40  -        ±2^-30
P             2  U         1      -        -
l_n           1  U         1      -        -
tau_n        22  S         2^-30  s        ±2^-9
delta_tau_n   5  S         2^-30  s        ±13.97e-9
E_n           5  U         1      day      -
P4            1  U         1      -        -
F_T           4  U         1      -        -
N_T          11  U         1      day      1..1461
M             2  U         1      -        -
extra_data    1  U         1      -        -
N^A          11  U         1      day      -
tau_c        32  S         2^-31  s        -
N4            5  U         1      4_years  -
tau_GPS      22  S         2^-30  s        ±1.9e-3
second_l_n    1  U         1      -        -
reserved      7  reserved  -      -        -
"""
PAYLOAD_BYTES = 45


def _with_bit_numbers(text: str) -> str:
    lines = []
    bits_before = 0
    for line in text.strip().splitlines():
        name, width, rest = line.split(maxsplit=2)
        lines.append(f"{name} {bits_before + 1}-{bits_before + int(width)} {width} {rest}")
        bits_before += int(width)
    return "\n".join(lines)


MESSAGE_1020 = Table(8 * PAYLOAD_BYTES, read_rows(_with_bit_numbers(WORDS)))
