"""What engineers ask of a model."""
