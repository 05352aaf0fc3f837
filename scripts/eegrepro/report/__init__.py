"""Verdicts, plot style and the report page."""
