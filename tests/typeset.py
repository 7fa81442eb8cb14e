"""Build lines and pages from plain text, as a typewriter would set them.

Two or more spaces are a column gap. `[-old-]` is deleted and `{+new+}` inserted.
"""

import re
from textwrap import dedent

from tariffbook.model.page import Document, Line, Mark, Origin, Page
from tariffbook.model.sheet import Section, Sheet

ORIGIN = Origin("made-up.pdf", "0" * 64)
MARGIN, PITCH, LEADING = 72, 5, 12


def line(text, row=0, page=1, origin=ORIGIN, **fields):
    plain = marks = ""
    for deleted, inserted, kept in re.findall(r"\[-(.*?)-\]|\{\+(.*?)\+\}|(.)", text):
        plain += deleted + inserted + kept
        marks += Mark.DELETED * len(deleted) + Mark.INSERTED * len(inserted) + Mark.KEPT * len(kept)
    set_text, set_marks, edges = "", "", []
    for word in re.finditer(r"( *)(\S+)", plain):
        if edges:
            set_text += "\t" if len(word[1]) > 1 else " "
            set_marks += marks[word.start()]
        set_text += word[2]
        set_marks += marks[word.start(2) : word.end()]
        edges += [MARGIN + PITCH * word.start(2), MARGIN + PITCH * word.end()]
    top = 36 + LEADING * row
    set_marks = set_marks if set_marks.strip(Mark.KEPT) else ""
    return Line(set_text, tuple(edges), top, top + 10, origin, page, marks=set_marks, **fields)


def page(text, number=1, origin=ORIGIN):
    rows = enumerate(dedent(text).strip("\n").split("\n"))
    return Page(number, tuple(line(words, row, number, origin) for row, words in rows if words.strip()))


def document(*texts, origin=ORIGIN):
    return Document(origin, tuple(page(text, number, origin) for number, text in enumerate(texts, 1)))


def sheet(text, **fields):
    """A sheet whose body is the text, as one section."""
    lines = page(text).lines
    return Sheet(lines[0].source(), pages=(1,), sections=(Section("", lines),), **fields)
