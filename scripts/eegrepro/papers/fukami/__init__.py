"""Fukami et al.: rank Z-scores in a hyperventilation test."""
