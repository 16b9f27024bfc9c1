"""Numbers and structure of a concrete model, from decision diagrams, intervals and sampling."""
