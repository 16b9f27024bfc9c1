"""Checks one theorem in this process, where a test can reach into the prover."""

from ccdproof.checking.referee import check_theorem
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.kernel.statement import Statement
from ccdproof.prover.all_lengths.search import AllLengths
from ccdproof.prover.options import Options
from ccdproof.semantics.load import load_text
from ccdproof.smt.session import Session


def finding(body, model="", bound=4, timeout=30):
    loaded = load_text(f"{model}\ntheorem t {{ {body} }}")
    return check_theorem(loaded.theorems[0], loaded, Options(bound, timeout))


def statement_of(body, model=""):
    loaded = load_text(f"{model}\ntheorem t {{ {body} }}")
    return Statement(loaded.theorems[0], loaded, Session(60), most_shared_module)


def by_induction(body, seconds=3):
    """Whether the induction proves it, with no bounded check and no second look to stop it."""
    statement = statement_of(body)
    return AllLengths(statement.context).prove(statement.goal, seconds) is not None
