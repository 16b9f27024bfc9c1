"""Mutation testing: makes one small change at a time to a copy of the code, and sees whether a test notices."""
