"""Files to models: `.ccd` text, Open-PSA XML and CSV tables of rates."""
