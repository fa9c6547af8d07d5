"""What every widget is built from: a panel, its fields, and work in the background."""
