"""Strings in each container, written byte by byte from the formats' descriptions and with none of glonav's code."""

import binascii
import io
import struct

import numpy as np

TIME_MARK = "111110001101110101000010010110"
GPS_EPOCH = 315964800
GPS_UTC = 18
DAY = 86400
WEEK = 7 * DAY
MOSCOW = 10800
CHANNEL = -4
# The bits of a CDMA string, by the number of its hex digits.
CDMA_LENGTHS = {63: 250, 75: 300, 32: 125, 94: 375, 50: 200, 100: 400}


def bits(string):
    """Return a string as binary digits."""
    value = int(string.hex, 16)
    if string.message == "FDMA":
        return f"{value:085b}"
    padded = f"{value:0{4 * len(string.hex)}b}"
    return padded[: CDMA_LENGTHS[len(string.hex)]]


def packed(digits):
    """Return binary digits left-aligned in bytes."""
    padded = digits + "0" * (-len(digits) % 8)
    return int(padded, 2).to_bytes(len(padded) // 8)


def words(digits, width=32):
    """Return binary digits as little-endian 32-bit numbers, with `width` digits in the low bits of each."""
    padded = digits + "0" * (-len(digits) % width)
    numbers = [int(padded[at : at + width], 2) for at in range(0, len(padded), width)]
    return struct.pack(f"<{len(numbers)}I", *numbers)


def slot(string):
    return int(string.sat[1:])


def gps_week_and_seconds(when):
    """Return the GPS week and seconds of a UTC datetime since 2017."""
    return divmod(int(when.timestamp()) + GPS_UTC - GPS_EPOCH, WEEK)


def frame_number(string):
    return int(string.time.timestamp()) // 30 % 5 + 1


def ubx_frame(kind, payload):
    """Return a UBX packet. `kind` is its class and id."""
    covered = kind + struct.pack("<H", len(payload)) + payload
    first = second = 0
    for byte in covered:
        first = (first + byte) % 256
        second = (second + first) % 256
    return b"\xb5\x62" + covered + bytes([first, second])


def ubx(strings, label=slot, signal=0):
    """Return RXM-SFRBX packets. `label` gives the satellite id of a string."""
    packets = []
    for string in strings:
        # 1970-01-04 was a Sunday.
        seconds_of_moscow_week = (int(string.time.timestamp()) + MOSCOW - 3 * DAY) % WEEK
        superframe = seconds_of_moscow_week // 150 + 1
        payload = bytes([6, label(string), signal, CHANNEL + 7, 4, 0, 2, 0])
        payload += words(bits(string))
        payload += struct.pack("<HH", frame_number(string), superframe)
        packets.append(ubx_frame(b"\x02\x13", payload))
    return b"".join(packets)


def trk_sfrbx(strings, padding=0):
    """Return TRK-SFRBX packets, which have the four words of RXM-SFRBX at another place."""
    packets = []
    for string in strings:
        four_words = ubx([string])[14:-2]
        payload = bytes([1, 6, slot(string), 0, CHANNEL + 7]) + bytes(8) + four_words + bytes(padding)
        packets.append(ubx_frame(b"\x03\x0f", payload))
    return b"".join(packets)


def nav_sol(when):
    week, seconds = gps_week_and_seconds(when)
    return ubx_frame(b"\x01\x06", struct.pack("<IihBB40x", 1000 * seconds, 0, week, 3, 0b1101))


def skytraq_packet(payload):
    checksum = 0
    for byte in payload:
        checksum ^= byte
    return b"\xa0\xa1" + struct.pack(">H", len(payload)) + payload + bytes([checksum]) + b"\r\n"


def skytraq_time(when):
    week, seconds = gps_week_and_seconds(when)
    return skytraq_packet(struct.pack(">BBHIH", 0xDC, 0, week, 1000 * seconds, 1000))


def skytraq(strings):
    """Return messages E1, which have bits 80 to 9."""
    payloads = [bytes([0xE1, slot(string) + 64, string.type]) + packed(bits(string)[5:77]) for string in strings]
    return b"".join(map(skytraq_packet, payloads))


def hemisphere_packet(block, payload):
    return b"$BIN" + struct.pack("<HH", block, len(payload)) + payload + struct.pack("<H", sum(payload)) + b"\r\n"


def hemisphere(strings, bits_kept=85):
    """Return a block 65 for each frame of one satellite."""
    packets = []
    for at in range(0, len(strings), 15):
        payload = bytes([slot(strings[at]), CHANNEL + 8]) + bytes(6)
        payload += b"".join(words(bits(string)[:bits_kept]) for string in strings[at : at + 5])
        packets.append(hemisphere_packet(65, payload))
    return b"".join(packets)


def sbf_block(block_id, body):
    """Return an SBF block. Its `body` starts with the time stamp."""
    covered = struct.pack("<HH", block_id, 8 + len(body)) + body
    return b"$@" + struct.pack("<H", binascii.crc_hqx(covered, 0)) + covered


def sbf(strings, svid=lambda string: slot(string) + 37):
    """Return GLORawCA blocks, each stamped with the end of its string."""
    blocks = []
    for string in strings:
        week, seconds = gps_week_and_seconds(string.time)
        body = struct.pack("<IH", 1000 * (seconds + 2), week)
        body += bytes([svid(string), 1, 0, 8, CHANNEL + 8, 0])
        body += words(bits(string))
        blocks.append(sbf_block(4026, body))
    return b"".join(blocks)


def novatel_crc(data):
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            lowest_bit = crc & 1
            crc >>= 1
            if lowest_bit:
                crc ^= 0xEDB88320
    return crc


def novatel_packet(log_id, body, week, milliseconds):
    """Return a binary NovAtel log with the long header."""
    header = struct.pack("<3sBHHHIHI8x", b"\xaa\x44\x12", 28, log_id, 0, len(body), 0, week, milliseconds)
    return header + body + struct.pack("<I", novatel_crc(header + body))


def novatel_line(name, fields, week, seconds, abbreviated=False):
    """Return a NovAtel log in ASCII, or in abbreviated ASCII with its body on one line."""
    header = f"COM1,0,70.0,SATTIME,{week},{seconds},00000000,8792,1"
    body = ",".join(map(str, fields))
    if abbreviated:
        return f"<{name} {header}\r\n<     {body}\r\n".replace(",", " ").encode()
    covered = f"{name}A,{header};{body}"
    return f"#{covered}*{novatel_crc(covered.encode()):08x}\r\n".encode()


def novatel_logs(strings, kind, time_field):
    """Yield the numbers in front and the strings of each log of one satellite's whole frames.

    `kind` is "STRING", "FRAME" or "EPHEM". `time_field` turns seconds of the week into the body's field.
    """
    if kind == "STRING":
        for string in strings:
            yield [slot(string), CHANNEL], [string]
        return
    for at in range(0, len(strings), 15):
        first = strings[at]
        week, seconds = gps_week_and_seconds(first.time)
        sender = slot(first) + 37, CHANNEL + 7
        if kind == "FRAME":
            yield [frame_number(first), *sender, week, time_field(seconds), 0, 0, 15], strings[at : at + 15]
        else:
            yield [*sender, 0, week, time_field(seconds), 4], strings[at : at + 4]


def novatel_binary(strings, kind):
    log_id, layout = {"FRAME": (721, "<IHH5I"), "STRING": (722, "<Bb"), "EPHEM": (792, "<HH4I")}[kind]
    packets = []
    for numbers, members in novatel_logs(strings, kind, lambda seconds: 1000 * seconds):
        body = struct.pack(layout, *numbers)
        for string in members:
            body += bytes.fromhex(string.hex) + b"\0"
        week, seconds = gps_week_and_seconds(members[0].time)
        packets.append(novatel_packet(log_id, body, week, 1000 * seconds))
    return b"".join(packets)


def novatel_ascii(strings, kind):
    lines = []
    for fields, members in novatel_logs(strings, kind, lambda seconds: f"{seconds}.000"):
        for string in members:
            fields += [string.hex.lower(), 0]
        week, seconds = gps_week_and_seconds(members[0].time)
        lines.append(novatel_line(f"GLORAW{kind}", fields, week, f"{seconds}.000"))
    return b"".join(lines)


def android(strings, svid=lambda string: CHANNEL + 100, raw=False):
    """Return a GnssLogger file. With `raw`, a Raw line from one second into each string comes before it."""
    lines = ["# Nav,Svid,Type,Status,MessageId,Sub-messageId,Data(Bytes)"]
    for string in strings:
        if raw:
            week, seconds = gps_week_and_seconds(string.time)
            gps_nanos = (week * WEEK + seconds + 1) * 10**9
            time_nanos = 5 * 10**9
            lines.append(f"Raw,1,{time_nanos},,,{time_nanos - gps_nanos},0.0,1.0")
        signed = ",".join(str(byte) for byte in struct.unpack("11b", packed(bits(string))))
        lines.append(f"Nav,{svid(string)},769,1,-1,{string.type},{signed}")
    return "\n".join(lines).encode() + b"\n"


def pocketsdr(strings, generation):
    """Return a log of generation 1, 2 or 3. The third names an FDMA satellite only from string 4 on."""
    lines = []
    is_named = False
    for string in strings:
        time = f"{(string.time - strings[0].time).total_seconds() + 2.5:.3f}"
        digits = packed(bits(string)).hex().upper()
        signal = {"FDMA": "G1CA", "L1OC": "G1OCD", "L3OC": "G3OCD"}[string.message]
        prn = CHANNEL if string.message == "FDMA" else slot(string)
        if string.type == 4 or string.message != "FDMA":
            is_named = True

        if generation == 3:
            sat = string.sat if is_named else "???"
            lines.append(f"$NAV,{time},{sat},{signal},{prn},0,{len(bits(string))},{digits}")
        elif string.message == "FDMA":
            lines.append(f"$GSTR,{time},{signal},{prn},{digits}")
        elif generation == 2:
            lines.append(f"$GSTR{signal[1]},{time},{signal},{prn},{digits}")
        else:
            lines.append(f"${signal},{time},{signal},{prn},{digits}")
    return "\r\n".join(lines).encode() + b"\r\n"


def greis_message(name, body):
    """Return a GREIS message with its checksum, and a line end."""
    covered = name + b"%03X" % (len(body) + 1) + body
    checksum = 0
    for byte in covered + b"\0":
        rotated = (checksum << 2 | checksum >> 6) & 0xFF
        checksum = rotated ^ byte
    return covered + bytes([checksum]) + b"\n"


def greis(strings, count_byte=True, check_bits=True):
    """Return lD and ud messages. An lD may lack its count of corrections, and the check bits of its string."""
    messages = []
    for string in strings:
        seconds = (int(string.time.timestamp()) + MOSCOW) % DAY
        if string.message == "FDMA":
            digits = bits(string) if check_bits else bits(string)[:77] + "0" * 8
            body = struct.pack("<BbIBB", slot(string), CHANNEL, seconds, 0, 4) + words(digits, 25)
            if count_byte:
                body += b"\0"
            messages.append(greis_message(b"lD", body))
        else:
            data = words(bits(string))
            signal = 2 if string.message == "L3OC" else 0
            body = struct.pack("<BIBB", slot(string), seconds, signal, len(data) // 4) + data
            messages.append(greis_message(b"ud", body))
    return b"".join(messages)


def bit_text(strings, gap=TIME_MARK):
    """Return the strings as one run of binary digits, with `gap` after each FDMA string."""
    parts = []
    for string in strings:
        parts.append(bits(string))
        if string.message == "FDMA":
            parts.append(gap)
    return "".join(parts)


def as_sent(strings):
    """The 100 symbols a second of L1OF: relative code, meander and time mark."""
    symbols = []
    for string in strings:
        level = 0
        for bit in bits(string):
            level ^= int(bit)
            symbols.append("10" if level else "01")
        symbols.append(TIME_MARK)
    return "".join(symbols)


def inverted(digits):
    return digits.translate(str.maketrans("01", "10"))


def convolved(digits):
    """Rate 1/2, generators 133 and 171 octal, as the L3 ICD draws it."""
    register, symbols = 0, []
    for bit in digits:
        register = register >> 1 | int(bit) << 6
        symbols += [(register & taps).bit_count() % 2 for taps in (0o133, 0o171)]
    return "".join(map(str, symbols))


def symbols(strings):
    """A logical 0 is +1."""
    if strings[0].message == "FDMA":
        sent = TIME_MARK + as_sent(strings)
    else:
        sent = convolved("0" * 40 + bit_text(strings) + "0" * 40)
    return 1.0 - 2 * np.array(list(sent), int)


def npy(values):
    file = io.BytesIO()
    np.save(file, values)
    return file.getvalue()


def xxd(log):
    """Return bytes as the program xxd prints them."""
    lines = []
    for at in range(0, len(log), 16):
        row = log[at : at + 16]
        digits = row.hex(" ", -2)
        text = "".join(chr(byte) if 31 < byte < 127 else "." for byte in row)
        lines.append(f"{at:08x}: {digits:39}  {text}\n")
    return "".join(lines).encode()


def chunked(stream, size):
    """Return bytes in the chunks of HTTP, each with its size in front."""
    parts = (stream[at : at + size] for at in range(0, len(stream), size))
    return b"".join(b"%X\r\n%s\r\n" % (len(part), part) for part in parts)
