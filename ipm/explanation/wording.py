"""The findings in plain words. The terminal and the page both show these sections."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from ipm.explanation.findings import Findings
from ipm.explanation.groups import Members
from ipm.explanation.stages import STAGES
from ipm.explanation.suspects import Suspect
from ipm.explanation.trials import Trial
from ipm.formats.log import describe_model
from ipm.formats.names import printable
from ipm.formats.ranges import describe_ranges
from ipm.result import Status

USUAL = 0.1, 0.9  # the quantiles between which a count is called usual
LONGEST_NAME = 40


class Table(NamedTuple):
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int  # so many of the first columns hold words, and the others numbers


class Section(NamedTuple):
    key: str
    title: str
    sentences: list[str]
    table: Table | None = None


def heading(found: Findings) -> tuple[str, str]:
    """The model, and how its solve ended."""
    result = found.result
    status = "interrupted" if result.interrupted else result.status.replace("_", " ")
    polishing = f" and {result.polishing_steps} to polish" if result.polishing_steps else ""
    outcome = f"{status} after {_some(result.iterations, 'iteration')}{polishing}"
    cause = f": {result.message}" if result.status == Status.numerical_failure else ""
    return (
        f"{shown(found.name) or 'The model'}: {describe_model(found.lp)}",
        f"{shown(result.settings['algorithm'])}: {outcome}, in {result.seconds:.2f} s{cause}",
    )


def sections(found: Findings, most: int) -> list[Section]:
    """No list has more than `most` items, and one that is cut short says so."""
    if found.conflict:
        return [_certificate(found, 2 * most), _suspects(found, most)]
    if found.certificate:
        first = [_certificate(found, 2 * most), _stages(found)]
    else:
        first = [_placing(found), _stages(found), _cause(found)]
        first += [_blocking(found, most)] if found.path else []
    return [*first, _suspects(found, most), _trials(found)]


def shown(name: str) -> str:
    name = printable(str(name))
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 13]}...{name[-10:]}"


def _placing(found: Findings) -> Section:
    placing = found.placing
    assert placing is not None
    low, median, high = map(placing.count_at, (USUAL[0], 0.5, USUAL[1]))
    count, (least, most), size = found.iterations, placing.sizes, sum(found.lp.shape)
    if count > high:
        verdict = "Yes, it is high."
    elif found.result.status != Status.optimal:
        verdict = "Too early to say, as the solve did not finish."
    else:
        verdict = "It is low." if count < low else "No."
    middle = f"{low:g} to {high:g} on the middle 80%" if high < inf else "fails on over a tenth"
    sentences = [
        f"{verdict} On the {len(placing.neighbours)} published real {placing.kind}s nearest in "
        f"size, {placing.algorithm} at its defaults takes a median of {median:g}, and {middle}. "
        f"It takes fewer than {count} on {placing.fewer_than(count)} of them."
    ]
    if not least / 2 <= size <= 2 * most:
        sentences.append(f"But they have {least:,} to {most:,} rows and columns, not {size:,}.")
    if placing.algorithm != (own := found.result.settings["algorithm"]):
        sentences.append(f"There are no published counts of {shown(own)} itself.")
    return Section("placing", "Is this count unusual?", sentences)


def _stages(found: Findings) -> Section:
    parts = [f"{count} on {STAGES[stage]}" for stage, count in found.spent.items() if count]
    sentences = [f"{_listed(parts)}." if parts else "There were none."]
    sentences += [
        f'The attempt "{attempt.name}" ended after {attempt.iterations}: {attempt.message}.'
        for attempt in found.result.attempts[:-1]
        if attempt.status == Status.numerical_failure
    ]
    return Section("stages", "Where did the iterations go?", sentences)


def _cause(found: Findings) -> Section:
    title = "Is it the model, or the start and the numerics?"
    if found.path is None:
        reason = f"Unknown. The central path was not traced: {found.missing['path']}."
        return Section("cause", title, [reason])
    length = (
        f"The central path is {found.length:.0f} steps long, and the count of {found.iterations}"
    )
    sentence = {
        "geometry": f"The model. {length} is near that. Rescaling does not straighten a path.",
        "start_or_numerics": f"The start or round-off. {length} is far above that.",
        "method": f"Perhaps the method. {length} is far above that, but only Mehrotra's method "
        "and its kin are known to take steps so long.",
        "shortcut": f"Not the start or round-off. {length} is well below that: presolve or the "
        "method cuts some of its corners.",
        None: f"Unknown. {length} is that of an unfinished solve.",
    }[found.cause]
    if found.cause == "shortcut" and not found.iterations:
        sentence = "Neither. Presolve or the start found the optimum, so no step was needed."
    if found.cause != "start_or_numerics" and (lost := found.spent["restarts"]):
        sentence += f" But {lost} of the iterations went on attempts that were given up."
    if found.bounds_left_out:
        sentence += f" The path is the one without {_some(found.bounds_left_out, 'huge bound')}."
    if found.path.tol > found.result.settings["tol"]:
        sentence += f" Round-off hides its end, so that length is to a gap of {found.path.tol:.0e}."
    if not found.lp.is_linear:
        sentence += " For a QP this is only a guide, as the rule was tested on LPs."
    return Section("cause", title, [sentence])


def _blocking(found: Findings, most: int) -> Section:
    assert found.path is not None
    title, named = "Which rows and columns bend the path?", found.blocking
    if not named:
        sentence = "No group stands out. The blame is diffuse, or in line with the groups' sizes."
        return Section("blocking", title, [sentence])
    parts = [f"the {blame.kind}s of {shown(blame.group)}" for blame in named[:most]]
    sentence = (
        f"Above all {_listed(parts, len(named))}. They end the step on "
        f"{_percent(sum(blame.share for blame in named))} of the length, but have "
        f"{_percent(sum(blame.model_share for blame in named))} of the model's bounds."
    )
    rows = [
        (shown(b.group), b.kind, f"{b.size:,}", _percent(b.share), _percent(b.model_share))
        for b in named[:most]
    ]
    heads = "group", "kind", "size", "of the length", "of the bounds"
    return Section("blocking", title, [sentence], Table(heads, rows, 2))


def _suspects(found: Findings, most: int) -> Section:
    # The worst of each kind of finding comes before the second of any.
    kinds = [suspect.finding for suspect in found.suspects]
    first_of_kind = {kinds.index(kind) for kind in set(kinds)}
    order = sorted(range(len(kinds)), key=lambda k: k not in first_of_kind)
    sentences = [_suspect(found.suspects[k]) for k in order[:most]]
    if len(order) > most:
        sentences.append(f"There are {len(order) - most:,} more such findings.")
    sentences = sentences or ["No huge bound, big-M row or wide range."]
    sentences += _interior(found, most)
    ranges = f"Ranges: {describe_ranges(found.lp)}."
    return Section("suspects", "What is numerically suspect?", [*sentences, ranges])


def _suspect(suspect: Suspect) -> str:
    own, value = suspect.members, f"{suspect.value:.0e}"
    return {
        "huge_bound": f"Huge bounds, up to {value}: {_members(own)}.",
        "big_m": f"Big-M coefficients, up to {value}: {_members(own)}.",
        "wide_coefficients": f"The coefficients of {shown(own.group)} span a factor of {value}.",
        "wide_costs": f"The costs span a factor of {value}, up to those of {shown(own.group)}.",
    }[suspect.finding]


def _interior(found: Findings, most: int) -> Iterator[str]:
    if "interior" in found.missing:
        yield f"It is not known if there is an interior: {found.missing['interior']}."
    elif found.interior and found.interior.found:
        yield "The model and its dual have interior points."
    elif found.interior and (tight := found.interior.tight):
        parts = [f"{_some(own.number, own.kind)} of {shown(own.group)}" for own in tight[:most]]
        yield f"No interior. At a bound in every feasible point: {_listed(parts, len(tight))}."
    elif found.interior:
        yield "No interior point was found. The dual has none if the set of optima is unbounded."


def _trials(found: Findings) -> Section:
    title, own, best = "What helps?", Trial.of("none", found.result), found.best_trial
    if best:
        speed = f"{best.seconds:.2f} s against {own.seconds:.2f} s"
        outcome = "" if best.status == own.status else f"ends {best.status}, and "
        counts = f"{best.factorisations} factorisations against {own.factorisations}"
        sentences = [f"{best.change} {outcome}takes {counts}, and {speed}."]
    else:
        sentences = ["None of these changes clearly helps."] if found.trials else []
    if found.untried:
        sentences.append(f"No time was left to try {_listed(found.untried)}.")
    rows = [
        (t.change, t.status, str(t.iterations), str(t.polishing_steps), f"{t.seconds:.2f}")
        for t in (own, *found.trials)
    ]
    table = Table(("change", "status", "iterations", "polishing", "seconds"), rows, 2)
    return Section("trials", title, sentences, table if found.trials else None)


def _certificate(found: Findings, most: int) -> Section:
    proof = found.certificate
    assert proof is not None and found.result.certificate is not None
    groups, status = found.groups, found.result.status
    rows, columns = proof.lines[proof.lines < groups.rows], proof.lines[proof.lines >= groups.rows]
    of_rows, of_columns = _some(rows.size, "row"), _some(columns.size, "column")
    if status == Status.unbounded:
        lead = f"The objective improves without end along a ray that moves {of_columns}."
        if rows.size:
            lead += f" It takes {of_rows} away from any bound."
    elif not found.result.certificate.any():
        lead = "These have a lower bound above their upper bound, by the weight shown."
    else:
        lead = f"No point satisfies {of_rows}"
        lead += f" within the bounds of {of_columns}." if columns.size else "."
    if proof.is_minimal and (own := columns if status == Status.unbounded else rows).size > 1:
        lead += f" All {own.size:,} {'columns' if own is columns else 'rows'} are needed for that."
    sentences, title = [lead], f"Why is it {status}?"
    if short := found.shortfall:
        missing = float(f"{short.needed - short.available:.6g}")  # a difference has fewer digits
        if not proof.is_minimal:
            sentences.append("They are not proved irreducible, so some may be idle.")
        sentences += [
            f"In the units of {shown(short.unit)}, {short.needed:,.8g} is needed and "
            f"{short.available:,.8g} is available: it is short by "
            f"{missing:,.12g}. The model may have other conflicts too.",
            "To write this one as an LP file: ipm explain MODEL --conflict conflict.lp, or "
            'ipm.conflict(lp).write("conflict.lp").',
        ]
        amounts = [
            (_members(own), *(f"{a:,.8g}" if a > 0 else "" for a in (amount, -amount)))
            for own, amount in short.amounts
        ]
        return Section("certificate", title, sentences, Table(("", "needs", "gives"), amounts, 1))
    if proof.lines.size > most:
        members = groups.members(proof.lines)
        parts = [f"{_some(own.number, own.kind)} of {shown(own.group)}" for own in members[:most]]
        sentences.append(f"They are {_listed(parts, len(members))}. The heaviest:")
    table = [
        (shown(groups.line_names[line]), groups.kinds[groups.of_line[line]], f"{weight:.3g}")
        for line, weight in zip(proof.lines[:most], proof.weights, strict=False)
    ]
    heads = "name", "kind", "weight"
    return Section("certificate", title, sentences, Table(heads, table, 2))


def _members(own: Members) -> str:
    if own.number == 1:
        return f"the {own.kind} {shown(own.example)}"
    return f"{_some(own.number, own.kind)} of {shown(own.group)}, such as {shown(own.example)}"


def _some(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"


def _listed(parts: Sequence[str], total: int = 0) -> str:
    *others, last = [*parts, f"{total - len(parts):,} more"] if total > len(parts) else parts
    return f"{', '.join(others)} and {last}" if others else last
