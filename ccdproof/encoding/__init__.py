"""Claims about probabilities to claims about real numbers."""
