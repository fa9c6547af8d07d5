"""Live bqplot pictures."""
