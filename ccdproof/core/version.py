"""The release number, kept here so that every layer may read it."""

VERSION = "0.2.0"
