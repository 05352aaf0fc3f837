"""The kernels as they are defined, with no thought for speed: the oracles of the tests."""
