"""The Overview page: the study before any model.

Read `page.py` first. `counts.py` narrows the calendar to what is in view and adds it up, and each other file
draws one part of the page from that.
"""
