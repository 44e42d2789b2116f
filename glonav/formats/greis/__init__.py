"""Javad GREIS."""
