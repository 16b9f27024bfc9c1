"""Worker processes with hard limits."""
