"""Checks one theorem in this process, which is quicker than a worker for each."""

from ccdproof.prover.options import Options
from ccdproof.prover.theorem import check_theorem
from ccdproof.readers.load import load_text


def finding(body, model="", bound=4, timeout=30):
    loaded = load_text(f"{model}\ntheorem t {{ {body} }}")
    return check_theorem(loaded.theorems[0], loaded, Options(bound, timeout), lambda _: None)
