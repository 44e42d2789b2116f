"""Code tables. None of them follows a formula."""

P1_MINUTES = (0, 30, 45, 60)
# Sigma in metres. Index 15 means undefined in both.
FDMA_ACCURACY = dict(enumerate((1, 2, 2.5, 4, 5, 7, 10, 12, 14, 16, 32, 64, 128, 256, 512)))
CDMA_ACCURACY = FDMA_ACCURACY | dict(
    enumerate((0.01, 0.02, 0.03, 0.04, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9), start=-15)
)
# KP as seconds added at the end of the quarter; None is "not yet decided".
LEAP_STEP = {0: 0, 1: 1, 2: None, 3: -1}

P1 = {code: f"{minutes} min" for code, minutes in enumerate(P1_MINUTES)}
FDMA_F = {code: f"{metres} m" for code, metres in FDMA_ACCURACY.items()} | {15: "not used"}
CDMA_F = {code: f"{metres} m" for code, metres in sorted(CDMA_ACCURACY.items())} | {15: "undefined"}
KP = {0: "none", 1: "+1 s", 2: "not yet decided", 3: "-1 s"}
P = {0: "both from the ground", 1: "tau_gps on board", 2: "tau_c on board", 3: "both on board"}
FDMA_MODEL = {0: "GLONASS", 1: "GLONASS-M"}
CDMA_MODEL = {0: "Glonass-M", 1: "K1 with L3", 2: "K2", 3: "K1 with L2 and L3"}
ORIGIN = {0: "undefined", 1: "relayed upload", 2: "propagated on board", 3: "inter-satellite links"}
