"""Tries a statement, as written, on spaces that the prover never saw. It can only ever take a verdict away."""
