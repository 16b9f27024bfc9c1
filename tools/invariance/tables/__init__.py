"""Tables with known values, laid out and saved in many ways, none of which may change what ccdproof reads."""
