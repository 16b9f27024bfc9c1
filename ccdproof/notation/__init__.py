"""Terms, and what a result takes for granted, in words."""
