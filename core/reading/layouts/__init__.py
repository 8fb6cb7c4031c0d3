"""The ways that returns are laid out."""
