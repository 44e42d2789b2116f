"""glonav against its own past. GLONAV_UPDATE=1 writes the golden files and the digests anew."""

import hashlib
import json
import os
import runpy
from pathlib import Path

import pytest

import glonav
from glonav.records.kinds import KINDS
from glonav.testing import assert_matches
from tests.support.samples import ALL_MESSAGES, FIXTURES, LEAP_SECOND, NOISY, STATION, golden

DIGESTS = Path(__file__).with_name("capture_digests.json")
SCHEMA_1 = FIXTURES / "schema-1.jsonl"


@pytest.mark.parametrize("path", [ALL_MESSAGES, LEAP_SECOND, NOISY, STATION], ids=lambda path: path.name)
def test_fixture(path):
    assert_matches(path, path.with_suffix(".jsonl"))


def test_schema_1_opens_whole():
    nav = glonav.read(SCHEMA_1)
    stored = [json.loads(line) for line in SCHEMA_1.read_text().splitlines()]
    opened = [json.loads(line) for line in golden(*nav.records).splitlines()]
    assert {row["kind"] for row in stored} >= {kind.name for kind in KINDS[:8]}
    assert [{key: row[key] for key in old} for row, old in zip(opened, stored, strict=True)] == stored
    assert glonav.check(nav, SCHEMA_1).compared == len(stored)


def test_one_command_regenerates_the_fixtures(tmp_path):
    runpy.run_path(FIXTURES / "regenerate.py")["regenerate"](tmp_path)
    kept = {"README.md", "regenerate.py", "schema-1.jsonl", "__pycache__", "conformance", "make_vectors"}
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in FIXTURES.iterdir()} - kept
    # Users keep golden files of seeded streams, so a seed must go on giving the same strings.
    for path in ALL_MESSAGES, LEAP_SECOND, NOISY, STATION:
        assert words_in(tmp_path / path.name) == words_in(path), path.name


def words_in(path):
    """Not the bits: where a fitted word of the almanac is zero, its sign depends on the machine's rounding."""
    return [(string.status, {**string.fields, "check": None}) for string in glonav.read_strings(path)]


@pytest.mark.parametrize("name", json.loads(DIGESTS.read_text()))
def test_real_capture(captures, name):
    """The captures are not ours to store, so a digest stands in for the golden file."""
    entries = json.loads(DIGESTS.read_text())
    records = glonav.read(captures / name, near=entries[name].get("near")).records
    found = {"records": len(records), "sha256": hashlib.sha256(golden(*records)).hexdigest()}
    if os.environ.get("GLONAV_UPDATE") == "1":
        entries[name] |= found
        DIGESTS.write_text(json.dumps(entries, indent=1) + "\n")
    assert found.items() <= entries[name].items()
