"""From a wish to an array: masks, controls, costs, and exact and classical methods."""
