"""Every cut-off by which a mapping is guessed or doubted. None of them is used to count.

A guess can be wrong, so it only fills in the form. Where two guesses are both plausible and count
differently, the user is asked: see `rivals.py`.
"""

# Shares of a column's cells, or of a table's rows.
NEARLY_ALL = 0.9  # all but typing slips
ALL_BUT_A_FEW = 0.95  # the same, where a wrong yes would cost more
CLEAR_MAJORITY = 0.8  # leaves room for a batch that was recorded differently
MOSTLY = 0.6  # leaves room for the placeholders of animals at large
HALF = 0.5
MANY = 0.3  # too many to be slips, though not the rule
MOST_AGAINST = 0.2  # more rows than this against a reading, and it is taken to be wrong
SOME = 0.1  # more than slips alone would give
SLIPS = 0.05  # what slips alone can give

# How many different values a column has.
FEW_CODES = 12  # up to this, a column can be codes with no header to say so
MOST_CODES = 30  # more than a user can be asked to explain
FEW_ROWS = 6  # in fewer filled rows, any values could be ids
LONGEST_CODE = 4  # characters for one occasion of a history
FEWEST_CASES = 3  # one or two odd rows are slips, and three are a pattern

MIN_EFFECT_TO_ASK = 0.02  # a doubt that moves no total by more gets a note
MAX_DRIFT_BETWEEN_SEASONS = 0.05  # in a share on which the user has spoken

# Chance.
BY_CHANCE = 0.02  # a pattern less likely than this is worth a question
BIASED = 0.005  # the same for rows set aside, which are tested for several causes
FEWEST_IN_TOTAL = 20  # a smaller count can equal the sum of other rows by chance
SURPRISE = 7.0  # the log of the odds against a block of rows coming twice by chance
NEIGHBOURS = 10  # rows on each side that show what is usual in that part of a sorted file
MOST_COPIES = 3  # rows that come more often follow a design, and were not pasted

# Releases.
FEWEST_AT_LARGE = 0.1  # a list with a smaller share never recaptured may be of returns alone
MAX_SHARE_RETURNED = 0.9  # a list with more may be of returns alone
STRAY_BLANKS, MOST_STRAY_BLANKS = 0.002, 5  # so few lone numbers are oversights, and no batch of singles
MIX_DIFFERS, FEWEST_IN_YEAR = 0.15, 20  # a gap in the share of singles that biases a comparison

# Tag numbers.
MOST_SHARED = 5  # with more values than this on many animals, the numbers are being used again
MOST_PARTNERS = 4  # of one tag: itself, its twin, and two replacements of that

CROWD, FEW_ANIMALS = 5, 10  # so many rows for each of so few ids are more likely batches

# Dates and times.
FAR_FACTOR = 3  # a time so many times the next is a placeholder, or a date less a blank
USUAL_TIMES = 0.75  # the share of times that must lie below such a jump
LONG_YEARS, ABSURD_YEARS, LIFETIME = 5, 25, 40  # few tags stay out longer; hardly any; none
TREND = 2.5  # standard errors by which lost tags must have the shorter times
SAME_VISIT = 12  # hours; a look sooner than this after the tagging may be the same visit
EARLIEST_SERIAL = 1970  # a year; before it, a spreadsheet's count of days is more likely something else
FEWEST_BY_CHANCE = 8  # with fewer values, a pattern in their digits or outcomes can be chance

# Effort, and room on the screen.
PROBE = 3000  # rows on which evidence is weighed
MOST_COLUMNS = 15  # that are compared with each other
MOST_CHOICES = 12  # in a question
