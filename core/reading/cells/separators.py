"""What stands between a text file's cells."""

import re
from collections import Counter

import numpy as np

_VALUE = re.compile(r"[-+]?\d+([.,]\d+)?|\d{1,4}[-/.]\w{1,9}[-/.]\d{1,4}( \d\d?:[\d:]+)?")
COMMENT = "⟨comment⟩"  # stands for a comment line, which so keeps its number and no cells
_COMMENT_LINE = re.compile(rb"(?m)^[ \t]*(?:[!#%*]|//).*$")
_HISTORY_LINE = re.compile(r"[\w+-]*\d[\w+-]*(?:[ \t,;]+-?\d+)*[ \t;]*")
SIGNED_HISTORY = re.compile(r"(?=.*\w)(?=.*[+-]{2})[\w,+-]{6,}")  # such as N++,0,N+-
_SAMPLE = 200
_LONGEST_ALIGNED = 2000  # characters in a line
_FEWEST_SPLIT = 0.3  # of the lines must have a separator; the others can be titles and notes


def sample(data: bytes) -> list[str]:
    """The first lines, with quoted cells blanked out."""
    text = data[:300_000].decode(errors="ignore")
    lines = [line for line in text.split("\n")[:_SAMPLE] if line.strip() not in ("", COMMENT)]
    return [re.sub(r'"[^"]*"', "x", line) for line in lines]


def without_comments(data: bytes) -> bytes:
    """Files of capture histories have no header, and lines that start with a sign such as ! or #."""
    if not _COMMENT_LINE.search(data[:300_000]):
        return data
    lines = [line.strip() for line in sample(_COMMENT_LINE.sub(b"", data[:300_000]))]
    is_bare = bool(lines) and all(_HISTORY_LINE.fullmatch(line) for line in lines[1:-1] or lines)
    if not is_bare or not re.match(r"[012XxPp]{3,}\b", lines[-1 if len(lines) < 3 else 1]):
        return data
    return _COMMENT_LINE.sub(COMMENT.encode(), data)


def sniff(lines: list[str]) -> str:
    """The mark that most lines have equally often, and that leaves the most whole numbers and dates."""

    def merit(separator: str) -> float:
        rows = [line.split() if separator == " " else line.split(separator) for line in lines]
        split = [row for row in rows if len(row) > 1]
        if len(split) <= _FEWEST_SPLIT * len(rows):
            return 0.0
        cells = [cell.strip() for row in split for cell in row[:50] if cell.strip()]
        values = sum(bool(_VALUE.fullmatch(cell)) for cell in cells) / max(len(cells), 1)
        unsplit = sum(len(c) for c in cells if re.search("[,;|\t]", c) and not _VALUE.fullmatch(c))
        # Spaces and commas also stand in names, remarks and numbers.
        handicap = {" ": 0.5, ",": 0.2}.get(separator, 0.0) + unsplit / max(sum(map(len, cells)), 1)
        return len(split) / len(rows) + _agreement([len(row) for row in rows]) + values - handicap

    if lines and all(SIGNED_HISTORY.fullmatch(re.sub(r"( +-?\d+)* *$", "", line)) for line in lines[:5]):
        return " "  # its commas part the occasions of one cell
    return max(",\t;| ", key=merit)


def tabbed(data: bytes) -> bytes:
    """Runs of spaces as tabs. Single spaces stay inside cells where wider gaps line up the columns."""
    lines = sample(data)
    wide = _agreement([len(re.split(r" {2,}", line.strip())) for line in lines])
    gap = " {2,}" if wide >= _agreement([len(line.split()) for line in lines]) else " +"
    text = data.decode()
    trimmed = re.sub(r"(?m)^ +| +$", "", text)
    split = re.sub(rf'("[^"\n]*")|{gap}', lambda match: match[1] or "\t", trimmed)
    return (_by_position(text.split("\n"), split.split("\n")) or split).encode()


def _by_position(lines: list[str], split: list[str]) -> str | None:
    """Where some lines are short of cells, only the place of a cell tells its column."""
    widths = [line.count("\t") + 1 for line in split]
    counts = Counter(width for width in widths if width > 1)
    if len(counts) < 2 or max(map(len, lines)) > _LONGEST_ALIGNED:
        return None
    full = max((width for width, count in counts.items() if count > 1), default=max(counts))
    first = widths.index(full)
    inked = np.zeros(max(map(len, lines)) + 1, dtype=bool)
    for line, width in zip(lines[first:], widths[first:], strict=True):
        if width > 1:
            inked[: len(line)] |= np.frombuffer(line.encode("utf-32-le"), np.uint32) != ord(" ")
    starts = np.flatnonzero(inked & ~np.roll(inked, 1)).tolist()
    if len(starts) != full:
        return None
    spans = list(zip(starts, [*starts[1:], None], strict=True))
    cut = ["\t".join(line[a:b].strip() for a, b in spans) if line.strip() else "" for line in lines[first:]]
    return "\n".join([*split[:first], *cut])


def _agreement(widths: list[int]) -> float:
    """The share of lines that have the commonest width above one."""
    common = Counter(width for width in widths if width > 1).most_common(1)
    return common[0][1] / len(widths) if common else 0.0
