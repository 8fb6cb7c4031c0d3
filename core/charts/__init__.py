"""Charts as Vega-Lite specifications, for pages and reports alike."""
