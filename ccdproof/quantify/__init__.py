"""A model's numbers, each with an enclosure."""
