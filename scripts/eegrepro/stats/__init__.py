"""Intervals, cross-validation and permutation tests, for any paper."""
