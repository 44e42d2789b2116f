"""The code tables of the FDMA ICD and the L3 ICD."""

# F_T of FDMA from 0 to 14, in metres. 15 is not used.
FDMA_ACCURACY = "1 2 2.5 4 5 7 10 12 14 16 32 64 128 256 512"
# F_E and F_T of CDMA from -15 to 14, in metres. 15 is undefined.
CDMA_ACCURACY = (
    "0.01 0.02 0.03 0.04 0.06 0.08 0.1 0.15 0.2 0.3 0.4 0.6 0.7 0.8 0.9 1 2 2.5 4 5 7 10 12 14 16 32 64 128 256 512"
)
FDMA_METRES = dict(zip(range(15), FDMA_ACCURACY.split(), strict=True))
CDMA_METRES = dict(zip(range(-15, 15), CDMA_ACCURACY.split(), strict=True))

P1_MINUTES = {0b00: 0, 0b01: 30, 0b10: 45, 0b11: 60}
# The seconds that KP adds to the last day of the quarter. None stands for "not yet decided".
KP_SECONDS = {0b00: 0, 0b01: +1, 0b11: -1, 0b10: None}

# The meanings below are in glonav's wording, against the codes of the ICDs.
KP = {0b00: "none", 0b01: "+1 s", 0b11: "-1 s", 0b10: "not yet decided"}
# The high bit is for tau_c and the low bit for tau_GPS. 1 means computed on board.
P = {0b00: "both from the ground", 0b10: "tau_c on board", 0b01: "tau_gps on board", 0b11: "both on board"}
P3 = {1: "five", 0: "four"}
FDMA_M = {0b00: "GLONASS", 0b01: "GLONASS-M"}
CDMA_M = {0: "Glonass-M", 1: "K1 with L3", 3: "K1 with L2 and L3", 2: "K2"}
R = {1: "relayed upload", 2: "propagated on board", 3: "inter-satellite links", 0: "undefined"}
P1 = {code: f"{minutes} min" for code, minutes in P1_MINUTES.items()}
FDMA_F = {code: f"{metres} m" for code, metres in FDMA_METRES.items()} | {15: "not used"}
CDMA_F = {code: f"{metres} m" for code, metres in CDMA_METRES.items()} | {15: "undefined"}

# The table of each word that has one, by the word's name in the transcription.
OF_FDMA_WORDS = {"P1": P1, "P3": P3, "P": P, "F_T": FDMA_F, "M": FDMA_M, "M_n^A": FDMA_M, "KP": KP}
OF_CDMA_WORDS = {"KP": KP, "M": CDMA_M, "M_A": CDMA_M, "R_E": R, "R_T": R, "F_E": CDMA_F, "F_T": CDMA_F}
