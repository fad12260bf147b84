"""Keeping users' text from being run as a formula when a CSV file is opened in a spreadsheet."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def escape_cell(text: str) -> str:
    """Put an apostrophe before text that starts like a formula. Not for numbers."""
    return "'" + text if _is_formula_like(text) else text


def unescape_cell(cell: str) -> str:
    """The inverse of `escape_cell`."""
    return cell.removeprefix("'") if _is_formula_like(cell) else cell


def _is_formula_like(text: str) -> bool:
    # Looking past the text's own apostrophes is what makes escaping reversible.
    return text.lstrip("' ").startswith(_FORMULA_STARTS)
