"""Commands that die, hang, flood or print rubbish."""

import os
import sys
import time
from pathlib import Path

import pytest

from glonav.errors import GlonavError
from glonav.regression.conformance.answers import ask
from glonav.regression.conformance.vectors import read_cases

CASES = read_cases()
FIRST = f"""print('{{"id": "{CASES[0].id}"}}', flush=True)"""
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs signals and process groups")


def answers_of(*lines, timeout=60):
    script = "\n".join(["import json, os, subprocess, sys, time", *lines])
    return ask([sys.executable, "-S", "-c", script], CASES, timeout)


def test_every_question_is_put_and_none_gives_its_answer_away():
    answers = answers_of("sys.stdout.writelines(reversed(sys.stdin.readlines()))")
    assert (answers.problem, len(answers.by_id)) == (None, len(CASES))
    keys = {key for answer in answers.by_id.values() for key in answer}
    assert keys == {"id", "task", "message", "hex", "length", "frame", "strings", "at"}


def test_blank_lines_a_byte_order_mark_and_a_last_line_without_its_end_are_fine():
    text = f'\N{BYTE ORDER MARK}{{"id": "{CASES[0].id}"}}\r\n\r\n{{"id": "{CASES[1].id}"}}'
    answers = answers_of(f"sys.stdout.buffer.write({text.encode()!r})")
    assert (answers.problem, len(answers.by_id)) == (None, 2)


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("sys.exit(3)", "the command ended with exit status 3"),
        pytest.param("os.kill(os.getpid(), 9)", "the command was ended by signal 9 (Killed", marks=posix_only),
        ("print('decoding...')", "line 2 of the command's output is no object of JSON: 'decoding...'"),
        ("print('[' * 50000)", "line 2 of the command's output is no object of JSON"),
        ("sys.stdout.buffer.write(bytes(range(128, 256)))", "line 2 of the command's output is no object of JSON"),
        ("print('{\"id\": [1]}')", "line 2 of the command's output has the `id` of no case"),
        ('print(\'{"id": "other"}\')', "line 2 of the command's output has the `id` of no case"),
        (FIRST, f"line 2 of the command's output answers the case {CASES[0].id} a second time"),
        (
            "while True: sys.stdout.write('x' * 1000)",
            "the command printed a line that is longer than the limit of 64 KiB",
        ),
        ("while True: print(' ' * 60000)", "the command printed more than the limit of 32 MiB"),
    ],
)
def test_a_problem_is_named_and_the_answers_before_it_are_kept(line, problem):
    answers = answers_of(FIRST, line)
    assert answers.problem.startswith(problem)
    assert list(answers.by_id) == [CASES[0].id]


@pytest.mark.parametrize(
    "line", ["time.sleep(600)", "os.close(1); time.sleep(600)", "while True: print('x' * 1000, file=sys.stderr)"]
)
def test_a_command_that_does_not_end_is_stopped(line):
    problem = "the command did not end within the limit of 0.3 s, which --timeout sets"
    assert answers_of(line, timeout=0.3).problem == problem


def test_only_the_end_of_standard_error_is_kept():
    assert answers_of("sys.exit('x' * 100000 + 'end')").errors.rstrip() == "x" * 996 + "end"


@pytest.mark.skipif(sys.platform != "linux", reason="it looks into /proc")
def test_what_the_command_has_started_is_stopped_with_it():
    child = "subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)'])"
    answers = answers_of(f"print({child}.pid, file=sys.stderr, flush=True)", "print('rubbish')")
    command_line = Path(f"/proc/{int(answers.errors)}/cmdline")
    for _ in range(1000):  # a signal takes a moment to arrive
        if not command_line.exists() or not command_line.read_bytes():
            break
        time.sleep(0.01)
    else:
        pytest.fail("the child is still running")


@pytest.mark.parametrize(
    ("command", "complaint"), [("no-such-decoder", "directory$"), ("echo a; echo b", "without a shell")]
)
def test_a_command_that_cannot_be_started_is_an_error(command, complaint):
    with pytest.raises(GlonavError, match=f"cannot be run: .*{complaint}"):
        ask([command], CASES, 1)


@posix_only
def test_a_child_that_keeps_the_output_open_is_not_waited_for():
    answers = answers_of("subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)'])", FIRST)
    assert (answers.problem, len(answers.by_id)) == (None, 1)


def test_only_the_start_of_a_long_line_is_quoted():
    assert f": {'x' * 60!r};" in answers_of("print('x' * 1000)").problem
