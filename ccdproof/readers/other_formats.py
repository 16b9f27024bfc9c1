"""Tells the formats of other tools by name, so that their files get a better error than one about syntax."""

from __future__ import annotations

import re

from ccdproof.core.places import InputError, Place, Source

_SIGNS = {
    "CAFTA's FTAP format, which is not supported": r"(?m)^ENDTREE\s*$",
    "SAPHIRE's flat-file format, which is not supported": r"(?m)^\^EOS\s*$",
    "RiskSpectrum's format, which is not supported": r"(?m)^@ID\b",
    "JSON, which is not supported": r"\A\s*[{\[]\s*[\"{]",
    "the Galileo format, which is read from files named .dft": r"(?m)^\s*toplevel\s+\S+\s*;",
}


def refuse_another_format(source: Source) -> None:
    for name, sign in _SIGNS.items():
        if found := re.search(sign, source.text):
            raise InputError(
                f"this file is in {name}; ccdproof reads .ccd, Open-PSA and Galileo", Place(source, found.start())
            )
