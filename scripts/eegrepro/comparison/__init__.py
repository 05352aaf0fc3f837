"""Common ground: every paper's features on one task, under one protocol."""
