"""What all the other parts speak: terms, models and results."""
