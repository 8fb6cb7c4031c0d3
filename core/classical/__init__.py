"""The papers' regressions and tests."""
