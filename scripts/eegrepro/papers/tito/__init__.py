"""Tito et al.: twelve parameters of the EEG, ranked as seizure detectors."""
