"""Starts the dashboard."""

from pages.parts.navigation import navigate

navigate()
