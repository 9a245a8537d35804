"""What the buttons of a ``<lookup>`` do. No failure of its service touches the form."""

from pyramid.response import Response

from editorfw.definition.components.lookups import WORDS, Lookup
from editorfw.definition.controls.base import clean
from editorfw.definition.uris import Unavailable
from editorfw.document.parser import Element
from editorfw.edit.form_edit import FormEdit
from editorfw.features.lookups.hits import Hits, ask
from editorfw.form.input.posts import BadPost
from editorfw.form.state import Row
from editorfw.hooks import hook
from editorfw.render.canvas import Answer, Hit

MAX_HITS = 20
_PURPOSE = "hit"


@hook("actions", "hits:")
def suggest(edit: FormEdit, subject: str) -> Response:
    """For the script, which posts nothing but the words."""
    number = subject.rpartition("#")[2]
    found = (part for scope in edit.form.scopes for part in scope.regions.values() if str(part.number) == number)
    if not isinstance(lookup := next(found, None), Lookup):
        raise BadPost(f'the form has no look-up "{subject[:200]}"')
    answer = _search(edit, lookup, edit.field(WORDS + subject))
    return Response(json={"remark": answer.remark, "hits": [hit._asdict() for hit in answer.hits]})


@hook("actions", "find:")
def find(edit: FormEdit, subject: str) -> None:
    edit.answers[subject] = _search(edit, _lookup(edit, subject)[0], edit.field(WORDS + subject))


@hook("actions", "pick:")
def pick(edit: FormEdit, subject: str) -> None:
    subject, _, token = subject.rpartition("=")
    _fill(edit, subject, edit.app.storage.signer.verify(_PURPOSE, token))


@hook("actions", "reload:")
def reload(edit: FormEdit, subject: str) -> None:
    (lookup, row), wording = _lookup(edit, subject), edit.app.wording()
    try:
        answer = (
            ask(edit.app, lookup.uri, edit.ticket.params, id=str(row.values[lookup.key.index]))
            if lookup.key
            else Hits([], 0)
        )
    except Unavailable as error:
        edit.answers[subject] = Answer("", wording("lookup_down", reason=error), [])
        return
    if found := _usable(answer):
        _fill(edit, subject, _values(lookup, found[0]))
    else:
        edit.answers[subject] = Answer("", _with_reasons(wording("lookup_empty"), answer), [])


@hook("actions", "unlink:")
def unlink(edit: FormEdit, subject: str) -> None:
    """What the user can see and correct stays."""
    lookup, row = _lookup(edit, subject)
    for take in lookup.takes:
        if take.is_key or take.field.control.is_incidental:
            row.values[take.field.index] = take.field.control.empty


def _search(edit: FormEdit, lookup: Lookup, words: str) -> Answer:
    wording, signer = edit.app.wording(), edit.app.storage.signer
    try:
        answer = ask(edit.app, lookup.uri, edit.ticket.params, q=words) if words.strip() else Hits([], 0)
    except Unavailable as error:
        return Answer(words, wording("lookup_down", reason=error), [])
    # A hit carries its values, so that picking it needs the service no more.
    hits = [
        Hit(e.get("label", ""), e.get("detail", ""), signer.sign(_PURPOSE, _values(lookup, e)))
        for e in _usable(answer)[:MAX_HITS]
    ]
    remark = wording("lookup_some" if answer.total > len(hits) else "lookup_all", shown=len(hits), count=answer.total)
    return Answer(words, _with_reasons(remark if hits else wording("lookup_empty"), answer), hits)


def _usable(answer: Hits) -> list[Element]:
    return [hit for hit in answer.found if not hit.get("problem")]


def _with_reasons(text: str, answer: Hits) -> str:
    problems = dict.fromkeys(hit.get("problem") for hit in answer.found[:MAX_HITS])
    return " ".join(filter(None, (text, answer.remark, *problems)))


def _values(lookup: Lookup, hit: Element) -> list[str]:
    return [clean(str(take.value(hit))) for take in lookup.takes]


def _fill(edit: FormEdit, subject: str, values: list[str]) -> None:
    lookup, row = _lookup(edit, subject)
    for take, value in zip(lookup.takes, values, strict=False):
        control, index = take.field.control, take.field.index
        posted = (*row.values[index], value) if control.multiple else (value,)
        row.values[index] = control.accept(posted, row.original.values[index])


def _lookup(edit: FormEdit, subject: str) -> tuple[Lookup, Row]:
    wanted, _, number = subject.rpartition("#")
    for path, scope, row in edit.state.walk_toward(subject):
        if path == wanted and number.isdecimal() and isinstance(lookup := scope.regions.get(int(number)), Lookup):
            return lookup, row
    raise BadPost(f'the form has no look-up "{subject[:200]}"')
