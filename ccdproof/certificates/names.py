"""Users' names and text, in forms that Coq cannot take for anything else."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Container

_KEYWORDS = """
    as at by cofix else end exists exists2 fix for forall fun if in let match mod return then using where with
    Axiom CoFixpoint Definition Fixpoint Hypothesis IF Parameter Prop SProp Set Theorem Type Variable
"""
# A name of the user's must hide no word that a statement or a script is written in.
_VOCABULARY = """
    False In P R Rabs Rmax Rmin True all always any asin atan atleast atleast_real box choice compl components concat
    cos cosh disjoint empty event_in exactly exactly_real exp expanded flat_map floor independent is ite len length list
    ln map maximum minimum never no power prod same sin sinh skip space sqrt statement subset sum tan tanh
    two_states yes IZR Z binomial combine factorial fst item range slice snd
    as_product begin conclude conclude_by_squares expose_exponentials independence_as_equations induct
"""
RESERVED = frozenset((_KEYWORDS + _VOCABULARY).split())
_LONGEST = 60


def identifier(name: str, taken: Container[str]) -> str:
    """As like the name as can be, and neither reserved nor taken."""
    plain = "".join(map(_in_ascii, unicodedata.normalize("NFKD", name)))
    stem = "_".join(re.findall("[A-Za-z0-9]+", plain))[:_LONGEST]
    stem = stem if stem[:1].isalpha() else f"x{stem}"
    found, count = stem, 1
    while found in RESERVED or found in taken:
        count += 1
        found = f"{stem}_{count}"
    return found


def _in_ascii(letter: str) -> str:
    """Rates are mostly Greek letters, so those are spelled out. Accents go."""
    *kind, name = unicodedata.name(letter, "?").split()
    if kind[:1] == ["GREEK"]:
        return name.lower().replace("lamda", "lambda")
    return "" if unicodedata.combining(letter) else letter


def comment(text: str) -> str:
    """Coq's comments nest, and a quotation mark in one starts a string."""
    visible = "".join(letter if letter == "\n" or letter.isprintable() else " " for letter in text)
    inert = visible.replace('"', "''").replace("(*", "( *").replace("*)", "* )")
    return f"(* {textwrap.indent(inert, '   ').lstrip()} *)"
