"""Prints the lowest declared version of each dependency that a user can get, as constraints for pip."""

import re
import sys
import tomllib
from pathlib import Path


def lowest(requirement: str) -> str:
    match = re.fullmatch(r"([\w.-]+)>=([\w.]+)(,<[\w.]+)?", requirement.replace(" ", ""))
    if not match:
        sys.exit(f"'{requirement}' does not declare its lowest version as NAME>=VERSION")
    return f"{match[1]}=={match[2]}"


if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
    print(*map(lowest, project["dependencies"] + project["optional-dependencies"]["cvc5"]), sep="\n")
