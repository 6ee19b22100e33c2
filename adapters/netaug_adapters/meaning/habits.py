"""The cells that break a habit which the rest of their column keeps."""

from collections import Counter
from collections.abc import Callable, Hashable

# A habit is what at least two in three keep, and a firm one what at least four in five do.
HABIT, FIRM_HABIT = 3, 5
LONE = 2
_HANDFUL = 10


def is_handful(count: int, spans: int) -> bool:
    """Whether so few are single cases. More would be a part of the network that was kept apart."""
    return count <= min(_HANDFUL, max(LONE, spans // _HANDFUL))


def exceptions(uses: Counter[str], keeps: Callable[[str], object], one_in: int = HABIT) -> set[str]:
    """Return the values that do not keep the habit. If they are too many, it is no habit."""
    allowed, found = uses.total() // one_in, set()
    for value, count in uses.items():
        if not keeps(value):
            found.add(value)
            if (allowed := allowed - count) < 0:
                return set()
    return found


def dissenting(
    uses: Counter[str], trait: Callable[[str], Hashable] = str.casefold, one_in: int = HABIT
) -> set[str]:
    """Return the values that differ in a trait where the others agree."""
    traits: Counter[Hashable] = Counter()
    trait_of = {value: trait(value) for value in uses}
    for value, count in uses.items():
        traits[trait_of[value]] += count
    usual = max(traits, key=traits.__getitem__, default=None)
    return exceptions(uses, lambda value: trait_of[value] == usual, one_in)


def minority(uses: Counter[str]) -> set[str]:
    """Return the values that no more than half of the spans have, in any letter case."""
    alike: Counter[str] = Counter()
    for value, count in uses.items():
        alike[value.casefold()] += count
    total = uses.total()
    return {value for value in uses if 2 * alike[value.casefold()] <= total}
