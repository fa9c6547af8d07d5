"""Search over a box of real variables, with no word about antennas."""
