"""Read text and Markdown."""

import re

from tariffbook.model.page import Line, Medium, Page


def read_text(origin, data):
    lines = []
    for number, source in enumerate(data.decode("utf-8", "replace").splitlines(), 1):
        heading = len(source) - len(source.lstrip("#"))
        source = re.sub(r"</?(?:u|b|i|p|del|sup)>|\*\*|~~|\\", "", source.lstrip("#"))
        text, edges = "", []
        for column, cell in enumerate(source.split("\t")):
            for index, word in enumerate(re.finditer(r"\S+", cell)):
                text += ((" " if index else "\t") if text else "") + word[0]
                edges += [column * 10000 + 5.0 * word.start(), column * 10000 + 5.0 * word.end()]
        if text:
            lines.append(Line(text, tuple(edges), 12.0 * number, 12.0 * number + 10, origin, None, number, heading=heading))
    return (Page(None, tuple(lines), medium=Medium.CONVERTED),)
