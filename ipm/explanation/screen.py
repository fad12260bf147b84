"""The explanation as one screen of text."""

import textwrap
from collections.abc import Iterator

from ipm.explanation.findings import Findings
from ipm.explanation.wording import Table, heading, sections

WIDTH, INDENT = 100, "  "
MOST = 4  # items in a list


def screen(found: Findings) -> str:
    lines = [line for text in heading(found) for line in _wrapped(text, "")]
    for section in sections(found, MOST):
        lines += ["", section.title]
        lines += [line for sentence in section.sentences for line in _wrapped(sentence, INDENT)]
        lines += _aligned(section.table) if section.table else []
    return "\n".join(lines)


def _wrapped(text: str, indent: str) -> list[str]:
    return textwrap.wrap(
        text, WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def _aligned(table: Table) -> Iterator[str]:
    rows = [table.heads, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if k < table.words else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield (2 * INDENT + "  ".join(cells)).rstrip()
