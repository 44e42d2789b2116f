"""Peers and extras are optional, unless GLONAV_REQUIRE_PEERS is set, as it is in CI."""

import importlib
import os
import shutil
import subprocess

import pytest


def module(name):
    return importlib.import_module(name) if os.environ.get("GLONAV_REQUIRE_PEERS") else pytest.importorskip(name)


def run_program(name, *arguments):
    if not shutil.which(name) and not os.environ.get("GLONAV_REQUIRE_PEERS"):
        pytest.skip(f"{name} is not installed")
    subprocess.run([name, *map(str, arguments)], check=True, capture_output=True, timeout=120)
