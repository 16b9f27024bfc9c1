"""Tables of rates, times and probabilities, as engineers keep them."""
