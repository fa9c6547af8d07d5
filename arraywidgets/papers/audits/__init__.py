"""Each paper's printed figures beside the same figures recomputed, one module a paper."""
