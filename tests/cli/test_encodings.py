"""A redirected document is UTF-8 whatever the locale."""

import os
import subprocess
import sys

import pytest

MODEL = """
param `λ` = 0.1
component `é` = `λ`
component `λb` = 0.2
let top = `é` or `λb`
diagram plant over top {
  yes -> `λok`
  no -> bad
}
"""
LOCALES = [{"PYTHONIOENCODING": "cp1252"}, {"LC_ALL": "C", "PYTHONUTF8": "0"}]


def printed(command, environment):
    arguments = [sys.executable, "-m", "ccdproof", *command.split(), "model.ccd"]
    return subprocess.run(arguments, env=os.environ | environment, capture_output=True, check=True).stdout


@pytest.mark.parametrize("locale", LOCALES)
@pytest.mark.parametrize("command", ["convert --to ccd", "convert --to xml", "draw", "reduce", "eval --csv", "formula"])
def test_a_document_is_utf8(write, cli, command, locale):
    expected = cli(*command.split(), write(MODEL)).out
    assert not expected.isascii()
    assert printed(command, locale) == expected.encode()


def test_json_is_utf8_too(write):
    write(MODEL)
    assert printed("eval --json", {"PYTHONIOENCODING": "utf-16"}).startswith(b"{\n")


def test_text_for_people_keeps_to_the_locale(write):
    write(MODEL)
    assert rb"\u03bbok" in printed("eval", LOCALES[0])
