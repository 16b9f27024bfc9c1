"""Says what is to be proved, has the prover try, and passes on only what the kernel or the evaluator vouches for."""
