"""The time step in a plain record's header, told apart from any that it had before resampling."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice

from slopecli.tabular.unit_text import known_unit
from slopecli.units import Kind

_NUMBER = r"((?:\d+[.,]?\d*|\.\d+)(?:[ed][-+]?\d+)?)"
_IS = r"""(?:\s*[(\[](\w+)[)\]]|_(m?s|k?hz))?([\s=:,;"]*)(?:of\s+|is\s+|was\s+)?"""
_LOOSE_KEY = r"(?:record\w*|data|output|point)[ _](?:interval|increment|spacing)"
_STEP = re.compile(
    r"(?<![a-z])(dt|Δt|delta[ _]?t|(?:time[ _]?)?step|"
    r"(?:sampl\w+|time|digiti[sz]\w+)[ _](?:interval|increment|period)|"
    rf"{_LOOSE_KEY})"
    rf"{_IS}{_NUMBER}(?:\s*/\s*([1-9]\d*))?(?!\.?\d)\s*([^\W\d]*)",
    re.I,
)
_RATE = re.compile(
    rf"(?<![a-z])(sampl\w+[ _]?(?:rate|freq[a-z]*)|fs(?=.*hz)){_IS}{_NUMBER}()\s*([^\W\d]*)", re.I
)
_CHANGED = r"(?:re|down|up|sub)-?sampl|decimat|interpolat"
_RATE_IN_WORDS = re.compile(
    rf"{_NUMBER}\s*(?:(k)?hz\s+sampl|sps\b|samples\s*(?:per\s+|/)s)"
    rf"|\bsampl(?:ed at|ing\W*)\s*{_NUMBER}\s*(k)?hz",
    re.I,
)
_CHANGED_TO = re.compile(
    rf"(?:{_CHANGED}).{{0,80}}?\b(?:to|at)\s+{_NUMBER}\s*(k?hz|m?s(?:ec)?)\b", re.I
)
_THINNED = re.compile(
    r"\b(?:every|each|(?:one|1) in)\s+(?:\d+ ?(?:st|nd|rd|th)?|other|second|third|\w+th|two|four)"
    r"\s+(?:data )?(?:sample|point|value|row|reading)|\bthinned"
    rf"|(?:{_CHANGED})\w*\W+(?:by|x|factor|\d+ ?[x:])",
    re.I,
)
# A value that follows a step with no name of its own, as in "dt = 0.005 s, now 0.02 s".
_SECOND = re.compile(
    r"(?>[^\w(\[]|[(\[][^\d()\[\]]*[)\]]|[(\[]|\b(?:now|to|then|or|but|and|at|is|new|here|in"
    rf"|this|file|raw|after|later|current\w*|actual\w*|final\w*|changed|(?:{_CHANGED})\w*)\b)++"
    rf"{_NUMBER}\s*([^\W\d]*)",
    re.I,
)
_LONGEST_STEP = 0.1  # s: an unnamed value above this is something else
# Words for what a record was before it was processed.
PAST = re.compile(
    r"(?<![a-z])(?:orig(?:inal\w*)?|previous\w*|formerly|initially|before|prior"
    r"|(?:old|initial|former)[ _](?:dt|time|step|sampling|units?|npts)"
    rf"|pre-?\w*(?:{_CHANGED}|process)\w*)(?![a-z])",
    re.I,
)
_FROM = re.compile(r"\bfrom\b", re.I)
_TO = re.compile(r"\b(?:to|now)\b|->|→", re.I)
_AS_RECORDED = re.compile(
    r"(?<![a-z])(?:raw|native|source|record(?:ed|er|ing)|instrument|sensor|digiti[sz]er|logger"
    r"|acqui\w+|uncorrected|was|were)(?![a-z])",
    re.I,
)
_CLAUSE_END = re.compile(r"[;,]\s|\.\s+(?=[A-Za-z])")
_TIME_UNITS = {"msec": 1e-3, "millisec": 1e-3, "us": 1e-6, "μs": 1e-6, "microsec": 1e-6}
_MOST_IN_A_LINE = 10
SAME = 0.01  # steps that differ by less than this share are one step


class Certainty(IntEnum):
    """How surely a step in a header is the step of the samples below it."""

    PAST = 0  # "original dt = 0.005"
    RECORDED = 1  # "recorded at 200 samples per second"
    MENTIONED = 2  # within a sentence
    DECLARED = 3  # "dt = 0.01", or "resampled to 100 Hz"


@dataclass(frozen=True)
class StatedStep:
    """What a header says of the time step. With no `dt`, `warning` says why none is usable."""

    dt: float | None = None
    warning: str = ""
    binding: tuple[float, ...] = ()  # a time column must agree with one of these


def stated_step(lines: list[str]) -> StatedStep:
    """The most certain of the time steps that a header gives, unless two such disagree."""
    found = [each for line in lines for each in islice(_steps_in(line), _MOST_IN_A_LINE)]
    if not found:
        return StatedStep()
    best = max(certainty for _, certainty, _ in found)
    changed = any(re.search(_CHANGED, line, re.I) for line in lines)
    steps = [dt for dt, certainty, _ in found if certainty == best]
    if best is Certainty.PAST or (best is Certainty.RECORDED and changed):
        return StatedStep(warning=f"its header gives only an earlier time step, {steps[0]:g} s")
    # A rate is often the instrument's, so it does not outweigh a step within a sentence.
    only_rates = all(is_rate for _, certainty, is_rate in found if certainty == best)
    weaker = [dt for dt, certainty, _ in found if best > certainty == Certainty.MENTIONED]
    steps += weaker if only_rates else []
    binding = tuple(steps) if best > Certainty.RECORDED else ()
    if other := next((dt for dt in steps if abs(dt - steps[0]) > SAME * dt), None):
        warning = f"its header gives time steps of both {steps[0]:g} s and {other:g} s"
        return StatedStep(None, warning, binding)
    warning = ""
    if other := next((dt for dt in weaker if abs(dt - steps[0]) > SAME * dt), None):
        warning = f"its stated step of {steps[0]:g} s is used, though a remark mentions {other:g} s"
    elif changed and only_rates and not any(map(_CHANGED_TO.search, lines)):
        warning = (
            f"its header says that it was resampled. Check that {steps[0]:g} s is the new step"
        )
    elif any(map(_THINNED.search, lines)) and all(
        abs(dt - steps[0]) <= SAME * dt for dt, _, _ in found
    ):
        warning = (
            f"its header says that samples were dropped or added. Check that {steps[0]:g} s is "
            "the new step, or give that with --dt, or as `dt` in a case file"
        )
    return StatedStep(steps[0], warning, binding)


def names_a_step(line: str) -> bool:
    """Whether a line gives a step or a rate."""
    return any(certainty > Certainty.RECORDED for _, certainty, _ in _steps_in(line))


def seconds_in(word: str) -> float | None:
    """The size of the unit of time that a word names, if it is one that records are timed in."""
    word = word.lower()
    if size := _TIME_UNITS.get(word) or _TIME_UNITS.get(word.removesuffix("s").removesuffix("ond")):
        return size
    unit = known_unit(word)
    return float(unit.size) if unit and unit.kind is Kind.TIME and unit.size <= 60 else None


def certainty_at(line: str, start: int, end: int) -> Certainty:
    """How certain the statement between two places in a line is, from the words round it."""
    before = _CLAUSE_END.split(line[:start])[-1]
    before = re.sub(r"[(\[][^()\[\]]*\d[^()\[\]]*[)\]]", "", before)  # an aside of its own
    before = re.split(r"[(\[](?=[^)\]]*$)", before)[-1] if re.search(r"\d", before) else before
    after = _CLAUSE_END.split(line[end:])[0]
    # Words that follow are about this value only if they have no value of their own.
    after = "" if re.search(r"\d", after) else after
    changed = bool(re.search(_CHANGED, line, re.I))
    *earlier, before = _TO.split(before)
    if earlier and changed and not PAST.search(before):
        return Certainty.DECLARED
    words = f"{before} {line[start:end]} {after}"
    if PAST.search(words) or (changed and _FROM.search(before)):
        return Certainty.PAST
    if _AS_RECORDED.search(words):
        return Certainty.RECORDED
    own = re.split(r"[\d,;\t]\s*(?:[a-z]{1,3}\b)?", before, flags=re.I)[-1]
    return Certainty.MENTIONED if re.search(r"[^\W\d]", own) else Certainty.DECLARED


def _steps_in(line: str) -> Iterator[tuple[float, Certainty, bool]]:
    """Each step in a line, with its certainty and whether it was given as a rate."""
    for pattern in (_STEP, _RATE):
        for match in pattern.finditer(line):
            key, bracketed, joined, sign, number, under, word = match.groups()
            unit, value = bracketed or joined or word, _value(number) / float(under or 1)
            seconds, hertz = seconds_in(unit), unit.lower().endswith("hz")
            listed = key.lower() == "step" and number.isdecimal() and not under
            if listed and not (seconds or "=" in sign):  # "Step 2: filtered"
                continue
            certainty = certainty_at(line, match.start(), match.end(5))
            if re.fullmatch(_LOOSE_KEY, key, re.I):
                if not hertz and value * (seconds or 1) > _LONGEST_STEP:
                    continue
                certainty = min(certainty, Certainty.MENTIONED)
            rest = line[
                match.end() if seconds_in(word) or hertz else match.end(6 if under else 5) :
            ]
            rate = hertz or (pattern is _RATE and not seconds)
            if second := _second_step(rest, unit if seconds or hertz else "hz" * rate):
                yield second, certainty, rate
            if rate:
                if value:
                    yield _per(value, unit), certainty, True
            else:
                yield value * (seconds or 1), certainty, False
    for match in _RATE_IN_WORDS.finditer(line):
        if value := _value(match[1] or match[3]):
            certainty = certainty_at(line, match.start(), match.end())
            if second := _second_step(re.sub(r"^\w+", "", line[match.end() :]), "hz"):
                yield second, certainty, True
            yield _per(value, "khz" if match[2] or match[4] else ""), certainty, True
    for match in _CHANGED_TO.finditer(line):
        if (value := _value(match[1])) and not re.search("filter|pass", match[0], re.I):
            seconds = seconds_in(match[2])
            past = PAST.search(_CLAUSE_END.split(line[: match.start()])[-1])
            certainty = Certainty.RECORDED if past else Certainty.DECLARED
            yield value * seconds if seconds else _per(value, match[2]), certainty, True


def _second_step(rest: str, unit: str) -> float | None:
    """Another step in the `rest` of a line, unless it is history. `unit` is the first step's."""
    if not (match := _SECOND.match(rest)) or not (value := _value(match[1])):
        return None
    word, after = match[2], _CLAUSE_END.split(rest[match.end(1) :])[0]
    if PAST.search(after) or _AS_RECORDED.search(after) or re.search("(?i)filter|pass|%", after):
        return None
    if seconds_in(word) or word.lower().endswith("hz"):
        unit = word
    elif word.lower() not in ("", "in", "here", "now", "after", "for", "this"):
        return None
    led = re.search(r"[>→]|\b(?:now|to|then|new)\b|this file|here", match[0] + after, re.I)
    if unit.lower().endswith("hz") and not led:  # a count of samples, or a filter's corner
        return None
    step = _per(value, unit) if unit.lower().endswith("hz") else value * (seconds_in(unit) or 1)
    return step if step <= _LONGEST_STEP else None


def _per(rate: float, unit: str) -> float:
    return 1 / rate / (1000 if unit.lower() == "khz" else 1)


def _value(word: str) -> float:
    return float(word.lower().replace(",", ".").replace("d", "e"))
