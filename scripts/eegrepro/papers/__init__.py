"""One package a paper. Papers never import each other."""
