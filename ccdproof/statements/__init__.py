"""The theorems that ccdproof states itself, about diagrams and revisions."""
