"""The same form in other libraries. Each renders it filled, and validates a post of it, without HTTP or storage."""

from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import parse_qs, parse_qsl, urlencode

import colander
import deform
import django
import wtforms
from django import forms
from django.conf import settings
from lxml import etree
from workload import ORCID, ROLES, Person, as_xml

settings.configure(USE_I18N=False)
django.setup()


class Peer(NamedTuple):
    render: Callable[[list[Person]], object]
    #: What a browser posts.
    posted: Callable[[list[Person]], list[tuple[str, object]]]
    take: Callable[[str], list[Person]]

    def round_for(self, people: list[Person]) -> Callable[[], None]:
        changed = [people[0] | {"family": "Changed"}, *people[1:]]
        record, expected, body = as_xml(people), as_xml(changed), urlencode(self.posted(changed))

        def edit() -> None:
            self.render([{field.tag: field.text for field in person} for person in etree.fromstring(record)])
            if as_xml(self.take(body)) != expected:
                raise RuntimeError("the result is not the changed record")

        return edit


def _numbered(people: list[Person]) -> list[tuple[str, object]]:
    return [(f"form-{n}-{name}", value) for n, person in enumerate(people) for name, value in person.items()]


class _WtPerson(wtforms.Form):
    family = wtforms.StringField("Family name", [wtforms.validators.InputRequired()])
    given = wtforms.StringField("Given name", [wtforms.validators.Length(max=80)])
    orcid = wtforms.StringField("ORCID iD", [wtforms.validators.Regexp(ORCID)])
    role = wtforms.SelectField("Role", choices=ROLES)
    note = wtforms.TextAreaField("Note")


class _WtRecord(wtforms.Form):
    form = wtforms.FieldList(wtforms.FormField(_WtPerson))


class _Lists(dict[str, list[str]]):
    """WebOb's MultiDict would make WTForms quadratic, which is not its fault."""

    def getlist(self, name: str) -> list[str]:
        return self.get(name, [])


def _wtforms_take(body: str) -> list[Person]:
    record = _WtRecord(_Lists(parse_qs(body)))
    return record.form.data if record.validate() else []


def _text(name: str, **options: object) -> colander.SchemaNode:
    return colander.SchemaNode(colander.String(), name=name, **options)


_DEFORM_PERSON = colander.MappingSchema(
    _text("family"),
    _text("given", validator=colander.Length(max=80)),
    _text("orcid", validator=colander.Regex(ORCID)),
    _text("role", widget=deform.widget.SelectWidget(values=ROLES)),
    _text("note", widget=deform.widget.TextAreaWidget()),
    name="person",
)
_DEFORM_RECORD = colander.MappingSchema(colander.SequenceSchema(_DEFORM_PERSON, name="people"))


def _deform_posted(people: list[Person]) -> list[tuple[str, object]]:
    def within(kind: str, pairs: list[tuple[str, object]]) -> list[tuple[str, object]]:
        return [("__start__", kind), *pairs, ("__end__", kind)]

    return within("people:sequence", [pair for p in people for pair in within("person:mapping", [*p.items()])])


class _DjangoPerson(forms.Form):
    family = forms.CharField(label="Family name")
    given = forms.CharField(label="Given name", max_length=80)
    orcid = forms.RegexField(ORCID, label="ORCID iD")
    role = forms.ChoiceField(choices=ROLES)
    note = forms.CharField(widget=forms.Textarea)


_DjangoRecord = forms.formset_factory(_DjangoPerson, extra=0)

PEERS = {
    "WTForms": Peer(lambda people: _WtRecord(form=people).form(), _numbered, _wtforms_take),
    "Deform": Peer(
        lambda people: deform.Form(_DEFORM_RECORD).render({"people": people}),
        _deform_posted,
        lambda body: deform.Form(_DEFORM_RECORD).validate(parse_qsl(body))["people"],
    ),
    "Django": Peer(
        lambda people: _DjangoRecord(initial=people).as_div(),
        lambda people: [("form-TOTAL_FORMS", len(people)), ("form-INITIAL_FORMS", 0), *_numbered(people)],
        lambda body: _DjangoRecord(dict(parse_qsl(body))).cleaned_data,
    ),
}
