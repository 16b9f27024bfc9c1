"""The `.ccd` language: tokens, syntax tree, type checking and statements."""
