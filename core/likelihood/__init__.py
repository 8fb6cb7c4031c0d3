"""The conditional likelihood: one model for every design, with no periods."""
