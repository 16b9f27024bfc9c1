"""The rules for lists of every length."""
