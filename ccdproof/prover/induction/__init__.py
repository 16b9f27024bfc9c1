"""Proofs for lists of every length."""
