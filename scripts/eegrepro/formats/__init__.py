"""Files in, recordings and tables out."""
