"""Has Coq check a verdict again: prints the statement, proposes proofs, and keeps the one that Coq accepts."""
