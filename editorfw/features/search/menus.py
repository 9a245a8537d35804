"""A facet beside the list: its most frequent values, or the tree of its classification."""

from collections import Counter
from heapq import nsmallest
from typing import NamedTuple

from pyramid.request import Request

from editorfw.features.search.service import Search
from editorfw.features.store.collection.collection import SearchField
from editorfw.render.wording import Wording
from editorfw.web.links import own_url, with_query

#: Before a field's name in the address.
PARAMETER = "f."
#: How many values a facet shows, and how many when it is unfolded.
FACET_VALUES, MORE_FACET_VALUES = 10, 500
#: A tree with more categories in use opens only along the chosen ones.
WHOLE_TREE = 25


class FacetValue(NamedTuple):
    label: str
    hits: int
    url: str
    is_chosen: bool
    below: "list[FacetValue]"


class Menu(NamedTuple):
    label: str
    values: list[FacetValue]
    more_url: str | None


def label_of_value(wording: Wording, field: SearchField, value: str) -> str:
    return wording.text(field.categories[value].label) if value in field.categories else value


def facet_menu(request: Request, field: SearchField, counts: Counter[str], wanted: Search) -> Menu:
    wording, name = request.editorfw.wording(), PARAMETER + field.name
    others = [(key, value) for key, value in request.GET.items() if key not in ("page", "lang")]
    chosen = [value for each, value in wanted.facets if each == field.name and value in counts]
    children: dict[str | None, list[str]] = {}
    for value, category in field.categories.items():
        if value in counts:
            children.setdefault(category.parent, []).append(value)
    opened = set(counts) if len(counts) <= WHOLE_TREE else set(field.with_ancestors(chosen))

    def entry(value: str) -> FacetValue:
        # A category takes the place of those above and below it, so that one can go up as well as down.
        above = field.with_ancestors([value])
        replaced = {(name, each) for each in chosen if each in above or value in field.with_ancestors([each])}
        pairs = [pair for pair in others if pair not in replaced] + ([] if value in chosen else [(name, value)])
        below = [entry(child) for child in children.get(value, []) if value in opened]
        label = label_of_value(wording, field, value)
        return FacetValue(label, counts[value], with_query(request.path, pairs), value in chosen, below)

    limit = MORE_FACET_VALUES if request.GET.get("more") == field.name else FACET_VALUES
    loose = [value for value in counts if value not in field.categories]
    frequent = nsmallest(limit, loose, key=lambda value: (-counts[value], value))
    top = [*children.get(None, []), *(value for value in chosen if value not in field.categories), *frequent]
    more = with_query(own_url(request, "more"), [("more", field.name)]) if len(loose) > limit == FACET_VALUES else None
    return Menu(wording.text(field.label), [entry(value) for value in dict.fromkeys(top)], more)
