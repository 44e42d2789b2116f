"""Every `pycon` and `console` block of the docs runs, in order, in a folder that holds a copy of `fixtures`."""

import doctest
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

import glonav
from glonav.cli import COMMANDS
from glonav.cli import glonav as program
from glonav.formats.catalogue import CONTAINERS
from glonav.records.kinds import KINDS
from tests.support.samples import FIXTURES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = {page: page.read_text(encoding="utf-8") for page in PAGES}
BLOCK = re.compile(r"^```(pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# A line of our own program that asks nothing of the shell, except perhaps to hide standard error.
PLAIN_COMMAND = re.compile(r"glonav (?P<words>[\w ./:,=+-]+?)(?P<quiet> 2>/dev/null)?")


def terminal(command):
    """What a terminal shows. A plain command runs in this process, since starting another takes most of its time."""
    plain = PLAIN_COMMAND.fullmatch(command)
    if not plain:
        return shell(command)
    ran = CliRunner().invoke(program, shlex.split(plain["words"]), prog_name="glonav", catch_exceptions=False)
    return ran.stdout if plain["quiet"] else ran.output


def shell(command):
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "env": os.environ | {"PATH": path}}
    return subprocess.run(command, shell=True, text=True, timeout=120, **pipes).stdout


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(TEXT[page])], ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GLONAV_UPDATE", raising=False)
    names, runner = {}, doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for kind, block in BLOCK.findall(TEXT[page]):
        if kind == "pycon":
            examples = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert runner.run(examples, clear_globs=False).failed == 0
            names = examples.globs
            continue
        for command, wanted in COMMAND.findall(block):
            shown = terminal(command)
            assert doctest.OutputChecker().check_output(wanted, shown, doctest.ELLIPSIS), f"$ {command}\n{shown}"


def test_an_example_of_the_readme_starts_the_installed_program():
    commands = [command for command, _ in COMMAND.findall(TEXT[PAGES[0]])]
    assert [command for command in commands if command.startswith("glonav") and not PLAIN_COMMAND.fullmatch(command)]


@pytest.mark.parametrize(("page", "script"), [("bit-tables.md", "bit_tables.py"), ("keys.md", "keys.py")])
def test_the_generated_pages_are_those_of_the_code(page, script):
    assert TEXT[ROOT / "docs" / page] == runpy.run_path(ROOT / "docs" / script)["page"](), "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_page_is_linked_and_its_links_lead_somewhere(page):
    assert page.name == "README.md" or f"(docs/{page.name})" in TEXT[PAGES[0]]
    assert [link for link in re.findall(r"\]\(([^)#]+)", TEXT[page]) if not (page.parent / link).exists()] == []


def test_the_whole_public_surface_is_documented():
    options = {o for name in COMMANDS for p in program.get_command(None, name).params for o in p.opts if o[:2] == "--"}
    keys = {key for kind in KINDS for key in kind.keys}
    manual = "".join(text for page, text in TEXT.items() if page.name != "bit-tables.md")
    assert [name for name in {*glonav.__all__, *options, *keys, *CONTAINERS} if f"`{name}" not in manual] == []
