"""Synthetic streams of strings: a constellation, its almanac, its strings, and the container around them."""
