"""Where glonav's names and units are not those of the sources. Every such difference is listed here."""

from tests.support.transcription import Row

# Any other word has the source's name in lower case.
NAMES = {
    # FDMA
    "m": "type",
    "KX": "check",
    "t_k_half": "t_k_seconds",
    "gamma_n": "gamma",
    "tau_n": "tau",
    "delta_tau_n": "delta_tau",
    "n": "slot",
    "M": "model",
    "N^A": "n_a",
    "M_n^A": "model",
    "n^A": "slot",
    "tau_n^A": "tau_a",
    "lambda_n^A": "node_longitude",
    "delta_i_n^A": "delta_i",
    "epsilon_n^A": "eccentricity",
    "omega_n^A": "perigee",
    "t_lambda_n^A": "t_lambda",
    "delta_T_n^A": "delta_t",
    "delta_T_rate": "period_rate",
    "H_n^A": "h_n",
    # RTCM
    "k+7": "channel_code",
    "C_n_valid": "has_c_n",
    "extra_data": "has_string_5",
    "second_l_n": "l_n_5",
    # CDMA
    "CRC": "check",
    "j": "slot",
    "H": "h_j",
    "l": "l_j",
    "NT": "n_t",
    "TO": "orbit_type",
    "M_A": "model",
    "lambda_A": "node_longitude",
    "e": "eccentricity",
    "omega": "perigee",
    "delta_T_dot": "period_rate",
    "c_F10.7": "c_f107",
    "UTC-TAI": "utc_tai",
    "da_x0": "ax0",
    "da_y0": "ay0",
    "da_z0": "az0",
    **{f"a_{axis}{power}": f"a{axis}{power}" for axis in "xyz" for power in (1, 2, 3, 4)},
}
# B1 is UT1 - UTC(SU) on FDMA and its rate on CDMA, so these words are told by their unit.
_UT1_NAMES = {"s": "ut1_utc", "s/day": "ut1_utc_dot", "s/day^2": "ut1_utc_ddot"}

# The same quantity, with its unit spelt another way: (word, the source's unit) to glonav's unit.
UNITS = {
    ("n4", "4_years"): "",
    ("ps", "strings"): "",
    ("gamma", ""): "s/s",
    # The period is in seconds per revolution, and this is its change per revolution. The FDMA ICD says so too.
    ("period_rate", "s/rev"): "s/orbit^2",
}


def in_glonav_terms(row: Row) -> Row:
    """Give a row of the transcription under the name and unit that glonav has for it."""
    if row.name == "reserved":
        name = f"reserved_{row.first}"
    elif row.name in ("B0", "B1", "B2"):
        name = _UT1_NAMES[row.unit]
    else:
        name = NAMES.get(row.name, row.name.lower())
    if (name, row.unit) == ("t_b", "min"):
        # t_b is in seconds in every message.
        low, high = row.limits
        return row._replace(lsb=60 * row.lsb, unit="s", limits=(60 * low, 60 * high))
    return row._replace(name=name, unit=UNITS.get((name, row.unit), row.unit))
