"""Sound strings as integers. Their check bits are worked out from the ICDs' rules, with none of glonav's code."""

# The bits that each of the checksums C1 to C7 covers. Bit 1 of the ICD is the lowest.
HAMMING_MASKS = (
    0x0AAAAB55555556AAAD5B01,
    0x0CCCCD9999999B33366D02,
    0x10F0F1E1E1E1E3C3C78E04,
    0x00FF01FE01FE03FC07F008,
    0x1F0001FFFE0003FFF80010,
    0x000001FFFFFFFC00000020,
    0x1FFFFE0000000000000040,
)
L1OC_PREAMBLE = "010111110001"
L3OC_PREAMBLE = "00000100100101001110"
CRC_16 = 0x16F63
CRC_24 = 0x1864CFB
# The preamble and the CRC of each length of CDMA string.
CDMA = {
    125: (L1OC_PREAMBLE, CRC_16),
    250: (L1OC_PREAMBLE, CRC_16),
    375: (L1OC_PREAMBLE, CRC_24),
    200: (L3OC_PREAMBLE, CRC_24),
    300: (L3OC_PREAMBLE, CRC_24),
    400: (L3OC_PREAMBLE, CRC_24),
}


def fdma(number=1, data=0x9D_3C5A_7E19_B2F4_6C81, idle=0):
    """Return an FDMA string with these 72 bits of data."""
    value = idle << 84 | number << 80 | data << 8
    for index, mask in enumerate(HAMMING_MASKS):
        parity = (value & mask).bit_count() % 2
        value |= parity << index
    parity_of_all = value.bit_count() % 2
    return value | parity_of_all << 7


def cdma(length, string_type=10):
    """Return a CDMA string of this length and type, whose data are all zero."""
    preamble, generator = CDMA[length]
    value = int(f"{preamble}{string_type:06b}".ljust(length, "0"), 2)
    remainder = value
    while remainder.bit_length() >= generator.bit_length():
        remainder ^= generator << (remainder.bit_length() - generator.bit_length())
    return value | remainder


def flipped(value, *bits):
    """Return a string with these bits wrong, where the last bit is 1."""
    for bit in bits:
        value ^= 1 << (bit - 1)
    return value
