"""Dynamic modules, solved as Markov chains, so that each becomes one component of a static model."""
