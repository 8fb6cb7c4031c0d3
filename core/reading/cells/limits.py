"""How large a file may be. The workbook process loads this too, so it imports nothing."""

MOST_BYTES = 100 * 1024**2
MOST_UNPACKED = 1024**3
MOST_ROWS = 2_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 100_000_000
SMALL_SHEET = 4_000_000  # cells, filled or not, which take under 200 MB to load
MOST_CELLS_PER_FILLED = 50  # in a larger sheet; a table is never so empty, so some cell has strayed
LONGEST_CELL = 131_072  # characters: the limit of the csv module
TITLE_ROWS = 40  # the header is looked for among this many filled rows

TOO_LARGE = "The file is over the limit of 100 MB. Remove the columns that are not needed, or split it."
TOO_LONG = f"The file is over the limit of {MOST_ROWS:,} rows. Split it, or count the returns by day."
TOO_WIDE = f"The file is over the limit of {MOST_COLUMNS:,} columns. Delete the columns that are not needed."
TOO_MANY_CELLS = (
    f"The file's rows and columns span more than the limit of {MOST_CELLS:,} cells. "
    "Delete any stray cell far from the table, and the columns that are not needed."
)
