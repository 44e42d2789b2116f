"""Prints pip constraints that pin each dependency to the lowest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
requirements = list(project["dependencies"])
for extra in "plot", "serial", "cluster", "test":
    requirements += project["optional-dependencies"][extra]

for requirement in requirements:
    if requirement.startswith("glonav["):
        continue
    bound = re.fullmatch(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)(?:,.*)?", requirement)
    if bound is None:
        raise SystemExit(f"pyproject.toml: {requirement} declares no lowest version")
    print(f"{bound[1]}=={bound[2]}")
