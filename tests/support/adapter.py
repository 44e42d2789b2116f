"""glonav itself as a command for `glonav conform`. It needs nothing but the installed package."""

import json
import sys
import warnings

import glonav


def answer(case):
    if case["task"] == "words":
        string = glonav.decode_string(case["hex"], frame=case.get("frame"))
        if string.status == "bad":
            return {"rejected": True}
        return {"words": dict(string.fields)}
    nav = glonav.read("".join(f"R05 {text}\n" for text in case["strings"]).encode())
    if case["task"] == "time":
        correction = nav.clock("R05").correct(case["at"])
        return {"glonass": correction.glonass.iso(), "utc": correction.utc.iso(), "gps": correction.gps.iso()}
    state = nav.states("R05", case["at"])
    return {"position": state.position.tolist(), "velocity": state.velocity.tolist()}


if __name__ == "__main__":
    warnings.simplefilter("ignore", glonav.GlonavWarning)
    for case in map(json.loads, sys.stdin):
        print(json.dumps({"id": case["id"]} | answer(case)))
