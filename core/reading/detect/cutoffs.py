"""The cut-offs by which a mapping is guessed or doubted. One that a single module needs can stand there.

None is used to count. Where two plausible guesses count differently, the user is asked: see `comparison.py`.
"""

# Shares of a column's cells, or of a table's rows.
MIN_SHARE_OF_KIND = 0.6  # of a column's cells must be dates, say, for it to hold dates
MIN_SHARE_IN_FORM = 0.9  # the same for a strict form, such as whole numbers, which only slips break
MIN_SHARE_LINKED = 0.6  # of a column's values must stand in the other table, to link the two
MIN_SHARE_COMING_BACK = 0.1  # of the numbers found must be from a column, for it to hold those put on
MIN_SHARE_SAME_HEADERS = 0.6  # for sheets to be of one shape
MIN_SHARE_PERSONAL = 0.3  # of cells with an email address keeps a column out of questions
MIN_SHARE_PAIRED = 0.3  # of the animals must have two rows, for a row to be of one tag
MIN_SHARE_CONSISTENT = 0.9  # of such rows must agree on their animal, number and side
MAX_SHARE_AGAINST = 0.2  # of the rows can contradict a reading before it is doubted
MAX_SHARE_OF_SLIPS = 0.05  # of the rows can be odd through typing slips alone
MAX_SHARE_AGAINST_ID = 0.1  # of an id's rows can look like another animal's
MAX_SHARE_OF_GAPS = 0.2  # in a column that every row should fill
MAX_SHARE_BLANK = 0.5  # in a column of ids, dates or events that is still of use

# How many different values a column has.
FEW_CODES = 12  # up to this, a column can be codes with no header to say so
MOST_CODES = 30  # more than a user can be asked to explain
LONGEST_CODE = 4  # characters for one occasion of a history
FEWEST_CASES = 3  # one or two odd rows are slips, and three are a pattern

MIN_EFFECT_TO_ASK = 0.02  # a doubt that moves no total by more gets a note
MAX_DRIFT = 0.05  # between seasons, in a share on which the user has spoken

# Chance.
BY_CHANCE = 0.02  # a pattern less likely than this is worth a question
FEWEST_IN_TOTAL = 20  # a smaller count can equal the sum of other rows by chance
SURPRISE = 7.0  # the log of the odds against a block of rows coming twice by chance
NEIGHBOURS = 10  # rows on each side that show what is usual in that part of a sorted file
MOST_COPIES = 3  # rows that come more often follow a design, and were not pasted

# Releases.
FEWEST_AT_LARGE = 0.1  # a smaller share of empty rows are faults, and no animals at large
MAX_SHARE_RETURNED = 0.9  # a list with more may be of returns alone
STRAY_BLANKS, MOST_STRAY_BLANKS = 0.002, 5  # so few lone numbers are oversights, and no batch of singles
MIX_DIFFERS, FEWEST_IN_YEAR = 0.15, 20  # a gap in the share of singles that biases a comparison

# Tag numbers.
MOST_SHARED = 5  # with more values than this on many animals, the numbers are being used again
MOST_PARTNERS = 4  # of one tag: itself, its twin, and two replacements of that

CROWD, FEW_ANIMALS = 5, 10  # so many rows for each of so few ids are more likely batches

# Dates and times.
SAME_VISIT = 12  # hours; a look sooner than this after the tagging may be the same visit
EARLIEST_SERIAL = 1970  # a year; before it, a spreadsheet's count of days is more likely something else
FEWEST_BY_CHANCE = 8  # with fewer values, a pattern in their digits or outcomes can be chance

# Effort, and room on the screen.
PROBE = 3000  # rows on which evidence is weighed
MOST_COLUMNS = 15  # that are compared with each other
MOST_CHOICES = 12  # in a question
