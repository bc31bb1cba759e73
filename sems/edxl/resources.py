"""What a line asks for, and how many. Whatever is doubtful stays as typed."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

from sems.edxl.message import Line
from shared.contracts.fields import MAX_QUANTITY
from shared.topology import Kind, Topology
from shared.topology.names import kind_called
from shared.topology.spelling import stems, words
from shared.vocabulary import Category

COUNTED = re.compile(r"\+?([1-9]\d{0,2}(?:,\d{3})+|\d{1,20})(\.\d+)?(?:\s*\(?([^\W\d_]+(?:[ -][^\W\d_]+){0,3})\.?\)?)?")
THOUSANDS = re.compile(r"\+?\d+\.\d{3}(?!\d)")  # In much of the world, 1.000 is a thousand.
DOUBLE = re.compile(r"\+?\d{1,20}(\.\d{0,20})?([eE][+-]?\d{1,2})?")
SPELT = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
EACH = {"each", "ea", "x", "unit", "piece", "pc", "item", "count"}
# After a number, these change it or leave it open.
HEDGES = {*SPELT, "or", "to", "and", "per", "more", "least", "most", "max", "min", "maximum", "minimum", "plus"}
HEDGES |= {"about", "approx", "approximately", "maybe", "half", "dozen", "hundred", "thousand", "million", "k", "m"}
NAMING = {"resource", "resourcename", "resourcetype", "name", "typeinfo"}
TYPING = re.compile(r"type[ -]*(\d|[ivx]{1,4})", re.IGNORECASE)
CATEGORIES: dict[str, Category] = {
    **dict.fromkeys(("a", "aircraft"), "A"),
    **dict.fromkeys(("c", "crew", "team"), "C"),
    **dict.fromkeys(("e", "equipment", "vehicle"), "E"),
    **dict.fromkeys(("o", "overhead", "personnel"), "O"),
    **dict.fromkeys(("s", "supply"), "S"),
}


class Count(NamedTuple):
    number: int
    unit: str | None


def count_of(line: Line) -> Count | None:
    """None if the line gives no quantity."""
    if not (amount := line.quantity):
        return None
    text, number, unit = " ".join(amount.text.split()), None, amount.unit
    if (first := text.partition(" ")[0]).lower() in SPELT:
        text = str(SPELT.index(first.lower()) + 1) + text.removeprefix(first)
    if amount.measured and DOUBLE.fullmatch(text):
        number = Decimal(text)
    elif (match := COUNTED.fullmatch(text)) and not THOUSANDS.match(text) and HEDGES.isdisjoint(words(match[3] or "")):
        number, unit = Decimal(match[1].replace(",", "") + (match[2] or "")), match[3] or unit
    if number is None or not 1 <= number <= MAX_QUANTITY or number % 1:
        cause = f"the quantity {str(amount)[:80]!r} is not plainly one whole number from 1 to {MAX_QUANTITY:,}."
        raise line.fault("quantity_unclear", cause)
    return Count(int(number), unit)


def _names(line: Line) -> list[str]:
    in_info = [each.value for each in line.type_info if each.list.lower() in NAMING or each.list.lower() == "type"]
    return [name for name in dict.fromkeys([line.name, *in_info]) if name and not TYPING.fullmatch(name)]


def _typings(line: Line) -> list[str]:
    typings = [each.value for each in (*line.type_info, *line.types) if TYPING.fullmatch(each.value)]
    bare = (each.value for each in line.type_info if each.list.lower() in ("type", "minimumcapabilities"))
    return list(dict.fromkeys([*typings, *(f"Type {each}" for each in bare if TYPING.fullmatch(f"type {each}"))]))


def _labels(line: Line) -> list[str]:
    """What it is called, by the most telling of its fields."""
    listed = [each.value for each in line.types if not TYPING.fullmatch(each.value)]
    unnamed = listed or [line.description or "", *(each.value for each in line.type_info)]
    return [name for name in _names(line) if not TYPING.fullmatch(f"type {name}")] or list(filter(None, unnamed))


def words_of(line: Line) -> str:
    return ", ".join(dict.fromkeys([*_labels(line), *_typings(line)]))


def kind_of(topology: Topology, line: Line) -> Kind | None:
    """Only if every name that the catalogue knows means the same kind, with the same type."""
    if ours := line.keyword("kind"):
        return kind_called(topology, ours)
    typings, found = _typings(line), {}
    for name in [*_labels(line), *(each.value for each in line.types)]:
        plain = kind_called(topology, name)
        for typing in typings:
            says_so = plain and str(plain.type) == words(typing)[-1]
            if kind := plain if says_so else kind_called(topology, f"{name} {typing}"):
                found[kind.id] = kind
            elif plain:
                return None
        if plain and not typings:
            found[plain.id] = plain
    return next(iter(found.values())) if len(found) == 1 else None


def counts_in(unit: str | None, ours: str, name: str) -> bool:
    """Whether a number of `unit` is the same number of `ours`. "2 dozers" counts dozers."""
    typed = stems(unit or "")
    singly = ours == "each" and (
        " ".join(typed) in EACH or (typed[-1:] == stems(name)[-1:] and set(typed) <= set(stems(name)))
    )
    return not typed or typed == stems(ours) or singly


def _category(topology: Topology, line: Line) -> Category | None:
    stated = [each.value for each in line.type_info if each.list.lower() in ("kind", "category")]
    for typed in (line.keyword("category") or "", *stated):
        if category := CATEGORIES.get(" ".join(stems(typed))):
            return category
    # A track dozer is not known to be our dozer, but it is equipment.
    nouns = (" ".join(words(label)[start:]) for label in _labels(line) for start in (0, -2, -1))
    return next((kind.category for noun in nouns if (kind := kind_called(topology, noun))), None)


def item_of(topology: Topology, line: Line) -> tuple[dict[str, Any], list[str]]:
    """An item of an order, and what its sender should know of how it was read."""
    kind, count, named = kind_of(topology, line), count_of(line), words_of(line)
    if not named and not kind:
        raise line.fault("resource_needed", "it does not say what is wanted, in Name, TypeStructure or TypeInfo.")
    if not count:
        raise line.fault("quantity_needed", "it has no Quantity.")
    described = named if not line.description or line.description in named else f"{named}. {line.description}"
    item: dict[str, Any] = {"quantity": count.number, "description": described or None, "comes_with": line.requirements}
    if kind and any(counts_in(count.unit, kind.unit, name) for name in (kind.name, *_labels(line))):
        return item | {"kind": kind.id}, []
    category = kind.category if kind else _category(topology, line)
    singly = any(counts_in(count.unit, "each", name) for name in _labels(line))
    why = f"is counted in {count.unit!r} and the catalogue's unit is {kind.unit!r}" if kind else "matches no one kind"
    warning = f"{named[:200]!r} {why}, so it is ordered as typed{'' if category else ', as supplies'}."
    return item | {"category": category or "S", "unit": None if singly else count.unit}, [warning]
