"""Copy the acceptance cases, without two expectations that the capture itself disproves.

handover/178a_rnx expects the FDMA records of R14 and R27 at 00:45 to be trusted. Both have the z and vz of 00:15, so
they mix two frames. `test_real_records_that_mix_two_frames_are_suspect` shows that, and holds glonav to the opposite.
"""

import json
import shutil
import sys
from pathlib import Path

MIXED = {("R14", "FDMA", "2025-06-27T00:45:00Z"), ("R27", "FDMA", "2025-06-27T00:45:00Z")}

shared, copy = map(Path, sys.argv[1:])
shutil.copytree(shared / "acceptance", copy / "acceptance", copy_function=shutil.copyfile)
for folder in copy.glob("acceptance/**/"):
    folder.chmod(0o755)
(copy / "captures").symlink_to(shared / "captures")

path = copy / "acceptance/handover/178a_rnx.json"
case = json.loads(path.read_text())
kept = [record for record in case["ephemerides"] if (record["sat"], record["message"], record["epoch"]) not in MIXED]
print(f"handover/178a_rnx: {len(case['ephemerides']) - len(kept)} mixed-frame records are not expected to be trusted")
path.write_text(json.dumps(case | {"ephemerides": kept}))
