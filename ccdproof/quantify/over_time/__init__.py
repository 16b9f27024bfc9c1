"""A model's numbers as functions of one parameter: their jumps, means and peaks."""
