"""The doubts that a planner has accepted or rejected in an audit's export."""

from dataclasses import replace
from pathlib import Path

from netaug.errors import InputError
from netaug.model.attributes import plain, text
from netaug.model.notices import notice
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.draft import Draft
from netaug_adapters.meaning.planned import with_planned_ends
from netaug_adapters.meaning.vocabulary import NO, YES
from netaug_adapters.readers.formats import read_path
from netaug_adapters.readers.raw.files import blamed_on
from netaug_adapters.readers.raw.layers import Layer

# Notices that may no longer hold once suspects of these kinds are mended.
_OUTDATED = {
    "near-misses": ("gap", "town beside cable", "twin sites"),
    "parallel-spans": ("possible copy",),
}


def with_repairs(draft: Draft, path: Path) -> Draft:
    """Make the edits that the file accepts, and stop doubting the spans that it stands by."""
    from netaug_adapters.fibre.suspects import suspects_in
    from netaug_adapters.fibre.suspects.mending import mended

    with blamed_on(path):
        answers = _answers(path)
        suspects = {suspect.id: suspect for suspect in suspects_in(draft.network())}
        if unknown := [id for id in answers if id not in suspects]:
            raise InputError(
                f"The network has no doubt {unknown[0][:40]!r}. Give the inputs and reading "
                "options of the audit that wrote this file, or audit again."
            )
    accepted = [suspect for id, suspect in suspects.items() if answers.get(id)]
    rejected = [suspect for id, suspect in suspects.items() if answers.get(id) is False]
    spans = list(draft.spans)
    for edit in (suspect.edit for suspect in rejected):
        if edit.drop and not edit.joins:
            spans[edit.drop[0].span] = replace(spans[edit.drop[0].span], doubts=())
    sites, spans = mended(replace(draft, spans=spans).network(), [s.edit for s in accepted])

    kinds = {suspect.kind for suspect in accepted}
    notices = tuple(n for n in draft.notices if kinds.isdisjoint(_OUTDATED.get(n.code, ())))
    cases = [f"{suspect.description}: {suspect.repair}" for suspect in accepted]
    notices += notice("repairs", "Made {} by --repairs", "repair", cases)
    cases = [suspect.description for suspect in rejected]
    notices += notice("rejected-doubts", "Set aside {} by --repairs", "doubt", cases)
    return with_planned_ends(replace(draft, sites=sites, spans=spans, notices=notices), draft.sites)


def _answers(path: Path) -> dict[str, bool]:
    """By doubt, whether it is accepted. A doubt that is left blank stays open."""
    answers: dict[str, bool] = {}
    layers = [part for part in read_path(path, Columns()) if isinstance(part, Layer)]
    tables = [(layer, {plain(key): key for key in layer.keys}) for layer in layers]
    tables = [(layer, keys) for layer, keys in tables if "doubt" in keys]
    if not tables:
        raise InputError(
            "It has no column 'doubt'. `repairs` takes the doubts that an audit wrote, "
            "with yes or no under 'accept'."
        )
    for layer, keys in tables:
        for number, record in enumerate(layer.records):
            id, word = (text(record.get(keys.get(name, ""))) for name in ("doubt", "accept"))
            if not (id and word):
                continue
            if word.lower() not in YES | NO:
                raise InputError(
                    f"{layer.entry(number)}: 'accept' is {word[:40]!r}. Write yes or no."
                )
            is_accepted = word.lower() in YES
            if answers.setdefault(id, is_accepted) != is_accepted:
                raise InputError(f"{layer.entry(number)}: {id[:40]!r} has both yes and no.")
    if not answers:
        raise InputError("No doubt in it is marked. Write yes or no under 'accept', and save it.")
    return answers
