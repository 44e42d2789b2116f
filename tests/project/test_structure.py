import ast
import inspect
from functools import cached_property
from graphlib import TopologicalSorter

import pytest

import glonav
import glonav.testing
from tests.support.samples import ROOT

# Each part imports only from itself and from those before it.
ORDER = (
    *("version", "arrays", "errors", "names", "bits", "layouts", "time", "records", "drafts", "summary", "clocks"),
    *("orbit", "readers", "assembly", "exchange", "pipeline", "navigation", "live", "explain", "strings"),
    *("regression", "testing", "simulation", "reporting", "cli", "__init__", "__main__"),
)
MODULES = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in (ROOT / "glonav").rglob("*.py")}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in inner)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


GRAPH = {module: {name for name in imports(path) if name.startswith("glonav")} for module, path in MODULES.items()}


def part(module):
    return (module + ".__init__").split(".")[1]


def test_imports_run_one_way():
    backwards = [(a, b) for a, names in GRAPH.items() for b in names if ORDER.index(part(b)) > ORDER.index(part(a))]
    assert backwards == []
    assert len(list(TopologicalSorter(GRAPH).static_order())) >= len(MODULES)


def test_time_knows_nothing_of_bits():
    reached = {part(name) for module, names in GRAPH.items() if part(module) == "time" for name in names}
    assert reached == {"arrays", "errors", "time"}


@pytest.mark.parametrize("name", sorted(set(glonav.__all__) - {"__version__"}))
def test_every_public_name_has_a_docstring(name):
    public = getattr(glonav, name)
    members = vars(public).items() if inspect.isclass(public) else ()
    callables = property, cached_property, classmethod, type(part)
    for label, item in [(name, public), *((k, v) for k, v in members if k[0] != "_" and isinstance(v, callables))]:
        assert item.__doc__, label
        assert not item.__doc__.startswith(f"{name}("), label
