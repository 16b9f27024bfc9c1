"""The work of each command that runs in a worker."""
