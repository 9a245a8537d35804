"""The structure and the pages for someone who may only read, who has links instead of buttons."""

from pyramid.request import Request

from editorfw.edit.form_edit import FormEdit
from editorfw.features.mets.editor.desk import FIELD, WINDOW, Desk
from editorfw.features.mets.editor.pane import StructurePane
from editorfw.features.mets.structure.document import ROOT
from editorfw.render.markup import Html
from editorfw.web.assets import asset
from editorfw.web.links import own_url, with_query

_DIVISION, _WINDOW = f"{FIELD}_division", f"{FIELD}_window"


def overview(edit: FormEdit, request: Request) -> Html | None:
    if edit.may_save or edit.form.root.tag != ROOT or "structure" not in edit.form.head or not edit.state.record:
        return None
    desk = Desk(edit)
    desk["division"], desk["window"] = request.GET.get(_DIVISION, ""), request.GET.get(_WINDOW, "")
    division = desk.named("division")
    first = min(desk.mets.pages_of(division), default=0) if division is not None else 0
    if first and not desk["window"]:
        desk.turn_to(first)
    pane, html_id = StructurePane(desk, request), f"ef{edit.ticket.number}-mets"
    if pane.chosen is None:
        return None

    def url(key: str, window: int | None = None) -> str:
        query = [(_DIVISION, key), *([] if window is None else [(_WINDOW, str(window))])]
        return with_query(own_url(request, _DIVISION, _WINDOW), query) + f"#{html_id}-first" * (window is None)

    return edit.app.templates.render(
        "mets/overview",
        w=lambda key, **details: pane.wording(f"mets.{key}", **details),
        id=html_id,
        stylesheet=asset(request, "mets/mets.css"),
        pane=pane,
        chosen_key=desk.keys[pane.chosen],
        first=first,
        thumbnails=list(pane.thumbnails()),
        window_size=WINDOW,
        url=url,
    )
