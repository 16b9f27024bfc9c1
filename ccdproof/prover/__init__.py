"""What finds proofs and counterexamples. A bug here can cost only an `unknown`."""
