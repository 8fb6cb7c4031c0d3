"""Saved analyses, links, and a team's folder of data."""
