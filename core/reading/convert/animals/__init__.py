"""From encounters to counts, in the same way for every layout.

Read `recaptures.py` first. It links each recapture to its release (`link_animals.py`) and finds which tags
remained (`outcomes.py`). `intervals.py` follows later sightings, and `collapse.py` sums the animals.
"""
