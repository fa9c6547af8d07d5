"""Exact synthesis: the best weights that exist, and the proof. Start at ``synthesize.py``."""
