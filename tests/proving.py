"""Checks one theorem in this process, which is quicker than a worker for each."""

from ccdproof.core import build
from ccdproof.core.guards import guard
from ccdproof.encoding.problem import Encoder
from ccdproof.prover.decide import Decider
from ccdproof.prover.induction.induct import Induction
from ccdproof.prover.options import Options
from ccdproof.prover.theorem import check_theorem
from ccdproof.readers.load import load_text
from ccdproof.smt.session import Session


def finding(body, model="", bound=4, timeout=30):
    loaded = load_text(f"{model}\ntheorem t {{ {body} }}")
    return check_theorem(loaded.theorems[0], loaded, Options(bound, timeout), lambda _: None)


def by_induction(body, seconds=3):
    """Whether the induction proves it, with no bounded check and no second look to stop it."""
    model = load_text(f"theorem t {{ {body} }}")
    (theorem,) = model.theorems
    session = Session(60)
    try:
        defined = build.all_of(map(guard, theorem.terms))
        return Induction(theorem, defined, Decider(Encoder(model, theorem.terms, session))).proves(
            theorem.claim, seconds
        )
    finally:
        session.close()
