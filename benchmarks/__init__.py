"""Measurements. Each compares ccdproof with a baseline from the same run."""
