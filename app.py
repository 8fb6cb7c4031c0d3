"""Starts the dashboard."""

import core.api  # noqa: F401 - first, as `navigation.guard` explains
from pages.parts.navigation import navigate

navigate()
