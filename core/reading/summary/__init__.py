"""What the user is told of a reading: the account of the rows, three animals, the form. Read `reading.py`."""
