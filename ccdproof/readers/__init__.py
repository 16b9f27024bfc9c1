"""Files to models: `.ccd` text, Open-PSA XML and CSV tables of rates.

The whole package is trusted to say what a file means.
"""
