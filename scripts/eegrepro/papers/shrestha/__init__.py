"""Shrestha et al.: bursts of wavelet energy before the seizures of one patient."""
