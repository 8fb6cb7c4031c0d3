"""Who may use a hosted dashboard. Whatever is in doubt keeps everybody out.

Read `gate.py` first: it finds the `[auth]` section of Streamlit's secrets. `rules.py` checks that section and
applies its list, and `providers.py` decides which addresses to believe. docs/hosting.md has the settings.
"""
