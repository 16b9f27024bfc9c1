"""Other systems' compilers, played by a script."""

import os

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses a shell script")
STANDARD = r"Axioms:\r\nClassical_Prop.classic\r\n  : forall P : Prop, P \\/ ~ P\r\n"


@pytest.fixture
def certificate_from(write, cli, monkeypatch):
    def certificate_from(program, script):
        os.chmod(write(f"#!/bin/sh\n{script}\n", f"bin/{program}"), 0o755)
        monkeypatch.setenv("PATH", os.path.abspath("bin"))
        ran = cli("check", write("theorem t { given a: event show P(a) <= 1 }"), "--certify", "out", "--json")
        return ran.results["t"]["certificate"]

    return certificate_from


@pytest.mark.parametrize(
    ("output", "status"),
    [
        (STANDARD, "checked"),
        (r"Closed under the global context\r\n", "checked"),
        (STANDARD + r"cheat : False\r\n", "none"),
    ],
)
def test_lines_may_end_with_crlf(certificate_from, output, status):
    assert certificate_from("coqc", f"printf '{output}'")["status"] == status


def test_rocq_is_called_with_compile(certificate_from):
    assert certificate_from("rocq", f"[ \"$1\" = compile ] && printf '{STANDARD}'")["status"] == "checked"
