"""Every example in the manual runs, and prints what the manual says.

A `ccd` block is a file, named by its first line. A `console` block is a transcript, in which `...`
stands for any text. A `pycon` block is a doctest.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ccdproof.semantics.load import load

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run(command, cli):
    program, *arguments = shlex.split(command)
    if program == "ccdproof":
        ran = cli(*arguments)
        return ran.err + ran.out
    return subprocess.run(
        [sys.executable, "-m", program, *arguments], capture_output=True, text=True, check=False
    ).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, write, cli):
    text = page.read_text()
    shutil.copytree(ROOT / "examples", "examples")
    for kind, body in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        assert kind in ("ccd", "csv", "console", "pycon", "sh", "text")
        if kind == "ccd" and (name := write(body, body.split()[1])) not in text.replace(body, ""):
            assert load([name]).quantities()
        elif kind == "csv":
            assert load([write(body, "table.csv")]).parameters
        elif kind == "pycon":
            example = doctest.DocTestParser().get_doctest(body, {}, page.name, None, 0)
            assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0
        for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
            pattern = ".*".join(map(re.escape, re.split(r"^\.\.\.\n|\.\.\.", expected, flags=re.MULTILINE)))
            output = run(command, cli)
            assert re.fullmatch(pattern, output, re.DOTALL), f"$ {command}\n{output}"
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists()
    for target in re.findall(r"[`\n]make ([a-z-]+)", text):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text()


def test_the_picture_in_the_readme_is_current(write, cli):
    cli("init")
    assert cli("draw", "model.ccd").out == (ROOT / "docs" / "plant.svg").read_text()
