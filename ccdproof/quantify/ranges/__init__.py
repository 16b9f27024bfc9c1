"""The range of a quantity over the model's intervals."""
