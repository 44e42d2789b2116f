import csv
import json
import re
import sys

import pytest

from tests.support import needs
from tests.support.samples import ROOT

PAGE = (ROOT / "docs/conformance.md").read_text(encoding="utf-8")
# It knows tau alone, and gives it as zero.
ALWAYS_ZERO = """
import json, sys
for case in map(json.loads, sys.stdin):
    is_known = case["id"].startswith("fdma-4/tau")
    print(json.dumps({"id": case["id"], "skipped": not is_known, "words": {"tau": 0, "\\x1b[2J": 0}}))
"""


def test_glonav_passes_its_own_vectors(cli):
    ran = cli("conform", "--timeout", "5m", "--", sys.executable, ROOT / "tests/support/adapter.py")
    assert (ran.status, ran.err.endswith(" passed, 0 failed, 0 not covered\n")) == (0, True)


def test_the_manuals_adapter_finds_the_fault_in_rtklib(cli, tmp_path):
    needs.module("pyrtklib")
    (tmp_path / "adapter.py").write_text(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1])
    ran = cli("conform", "--timeout", "5m", "--", sys.executable, tmp_path / "adapter.py")
    assert ran.status == 1
    assert ran.out + ran.err == re.search(r"```text\n\$ glonav conform.*?\n(.*?)```", PAGE, re.DOTALL)[1]
    assert re.search(r"FAILED tau_c .*\n.*two's complement", ran.out)


def test_json_lines_and_csv_have_a_row_for_each_word(cli):
    ran = cli("conform", "--format", "jsonl", sys.executable, "-c", ALWAYS_ZERO)
    (tau,) = [row for row in ran.rows if row["verdict"] == "failed"]
    assert (ran.status, tau["table"], tau["word"], tau["passed"], tau["failed"]) == (1, "FDMA string 4", "tau", 2, 24)
    assert (tau["case"]["id"], tau["expected"], tau["answer"]) == ("fdma-4/tau/minus-one-LSB", -(2**-30), 0)
    assert "\x1b" not in ran.err

    table = list(csv.DictReader(cli("conform", "--format", "csv", sys.executable, "-c", ALWAYS_ZERO).out.splitlines()))
    assert [json.loads(row["case"]) for row in table if row["case"]] == [tau["case"]]
    assert len(table) == len(ran.rows)


def test_a_problem_of_the_run_is_a_row_too(cli):
    ran = cli("conform", "--format", "jsonl", sys.executable, "-c", "exit(3)")
    assert (ran.status, ran.rows[-2]["hint"]) == (1, "the command ended with exit status 3")


def test_the_help_states_the_limit_of_time(cli):
    assert "by default 30 s" in cli("conform", "--help").out


@pytest.mark.parametrize("words", [(), ("no-such-decoder",), ("--timeout", "0", "x"), ("--timeout", "nan", "x")])
def test_wrong_usage(cli, words):
    assert cli("conform", *words).status == 2
