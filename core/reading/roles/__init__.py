"""What each column is, and the evidence for it."""
