"""From an estimate to a decision."""
