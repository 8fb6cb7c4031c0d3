"""From an upload to a confirmed table.

Read `source.py` first: it receives the files. `review.py` then shows the form (`form.py`) beside the totals
or a question. Each change goes through `edit_answers.py`, and has the files read again.
"""
