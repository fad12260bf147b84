"""The report's text: Markdown from templates.

Every value that a template prints is escaped, so a user's name cannot become markup.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from ipm.analysis.names import in_prose, named
from ipm.analysis.plots.ticks import tick_label
from ipm.analysis.report.tables import Sheet
from ipm.analysis.statistics.estimates import Estimate, Table
from ipm.analysis.verdicts.claims import Outcome, Verdict, span

# An underscore inside a word is no markup, and is left alone to keep the source readable.
_SPECIAL = re.compile(r"[\\`*\[\]|#~$@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_HERE = Path(__file__).parent
TEXTS = jinja2.FileSystemLoader([_HERE / "templates", _HERE.parent / "questions"])
_KEYED = ("method", "algorithm", "rival", "family", "set")  # the columns that hold keys
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


# Text that is already Markdown. Under `autoescape`, Jinja gives the output of macros this type.
Markdown = Markup


def text(value: Any) -> Markdown:
    """A value as the report prints it."""
    if isinstance(value, Markdown):
        return value
    if isinstance(value, Estimate):
        return Markdown(value)
    if isinstance(value, Verdict):
        return Markdown(f"**{value}**")
    plain = re.sub(r"\s+", " ", _plain(value))
    return Markdown(_SPECIAL.sub(r"\\\g<0>", plain).translate(_ENTITIES))


def _plain(value: Any) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    number = float(value)
    if not math.isfinite(number):
        return "–"
    if isinstance(value, Integral) or 100 <= abs(number) < 1e10:
        return f"{number:,.0f}"
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{number:.3g}").replace("-", "−")


def percent(fraction: float | None, places: int = 0) -> str:
    known = fraction is not None and not math.isnan(fraction)
    return f"{fraction:z.{places}%}".replace("-", "−") if known else "–"


def power(value: float | None) -> str:
    """A number far from 1 as on a log axis: 2·10⁻⁷."""
    known = value is not None and 0 < value < math.inf
    return tick_label(float(f"{value:.1g}")) if known else "–"


def decimals(value: float, places: int = 2) -> str:
    return f"{value:z.{places}f}".replace("-", "−") if math.isfinite(value) else "–"


def sentence(phrase: str) -> str:
    """With a capital first letter, and the rest unchanged."""
    return phrase[:1].upper() + phrase[1:]


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[Any], most: int = 8) -> str:
    """Items as a phrase: "a, b and c". Past `most`, the rest are only counted."""
    words = list(dict.fromkeys(map(_plain, items)))
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])) or "none"


def cases(rows: Iterable[Mapping[str, Any]], key: str = "method") -> str:
    """Tests as a phrase: "a and b on x and y; c on x"."""
    families: dict[str, list[str]] = {}
    for row in rows:
        families.setdefault(in_prose(row[key]), []).append(in_prose(row["family"]))
    alike: dict[str, list[str]] = {}
    for name, own in families.items():
        alike.setdefault(listed(own), []).append(name)
    return "; ".join(f"{listed(names)} on {own}" for own, names in alike.items())


@jinja2.pass_context
def table(
    context: Mapping[str, Any], rows: Table, *columns: str | tuple[str, str], typed: bool = False
) -> Markdown:
    """A Markdown table, which also joins the context's `sheets`. A column is a key, or a key and
    its heading.

    Methods and families get their real names, unless they are to stand as they were `typed`.
    """
    if not typed:
        rows = [row | {key: named(row[key]) for key in _KEYED if key in row} for row in rows]
    keys, headings = zip(*(c if isinstance(c, tuple) else (c, c) for c in columns), strict=True)
    worded = [any(isinstance(row.get(key), str) for row in rows) for key in keys]
    values = [[row.get(key) for key in keys] for row in rows]
    if rows and "sheets" in context:
        printed = [list(map(_plain, row)) for row in values]
        context["sheets"].append(Sheet(list(map(_plain, headings)), values, printed, worded))
    lines: list[Sequence[str]] = [
        [text(heading) for heading in headings],
        ["---" if words else "--:" for words in worded],
        *(list(map(_cell, row)) for row in values),
    ]
    return Markdown("\n".join(f"| {' | '.join(line)} |" for line in lines) if rows else "")


def _cell(value: Any) -> str:
    return f"**{value}**" if value is Outcome.failed else text(value)


def folded(body: str, summary: str) -> Markdown:
    """Markdown that the reader unfolds."""
    html = f"<details><summary>{summary.translate(_ENTITIES)}</summary>\n\n{body}\n\n</details>"
    return Markdown(html if body else "")


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=TEXTS,
        undefined=jinja2.StrictUndefined,
        autoescape=True,
        finalize=text,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    phrases = percent, decimals, power, span, sentence, plural, listed, cases, named, in_prose
    environment.filters |= {function.__name__: function for function in (*phrases, table, folded)}
    return environment


def render(template: str, /, **context: Any) -> tuple[Markdown, Markdown]:
    """A template's text, and the note for the page's top that it sets aside as `notice`."""
    module = _templates().get_template(template).make_module(context)
    return _tidy(str(module)), _tidy(getattr(module, "notice", ""))


def render_source(source: str, /, **context: Any) -> Markdown:
    return _tidy(_templates().from_string(source).render(context))


def _tidy(markdown: str) -> Markdown:
    return Markdown(re.sub(r"\n{3,}", "\n\n", markdown).strip())
