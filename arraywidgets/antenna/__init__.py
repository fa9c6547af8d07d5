"""Physics: arrays, patterns, metrics, elements, tapers and coupling."""
