"""The core's routes and tweens."""

from pyramid.config import Configurator
from pyramid.events import ApplicationCreated
from pyramid.tweens import EXCVIEW

from editorfw.app.application import REGISTRY_KEY
from editorfw.app.permissions import ROOT
from editorfw.web import assets, errors, health, security, start_page
from editorfw.web.errors import add_page
from editorfw.web.form import design, subselects, views
from editorfw.web.gate import HEALTH_PATH
from editorfw.web.routes import give_way

_SESSION_TWEEN = "editorfw.web.sessions.session_tween"


def includeme(config: Configurator) -> None:
    app = config.registry[REGISTRY_KEY]
    # For a property, Pyramid would make a new class with each request.
    config.add_request_method(staticmethod(app), "editorfw")
    config.add_request_method(views.embed, "editor")
    config.add_tween(_SESSION_TWEEN, over=EXCVIEW)
    config.add_subscriber(give_way, ApplicationCreated)
    add_page(config, "edit", "/edit/{name:.+}", views.edit_page)
    config.include(assets)
    add_page(config, "return", "/servlets/XMLEditor", subselects.return_page)
    if app.is_standalone:
        _stand_alone(config)


def _stand_alone(config: Configurator) -> None:
    config.set_root_factory(lambda request: ROOT)
    config.set_security_policy(security.Policy())
    config.add_tween("editorfw.web.gate.gate_tween", under=_SESSION_TWEEN, over=EXCVIEW)
    add_page(config, "start", "/", start_page.start_page)
    add_page(config, "stamp", "/_design", design.stamp_view)
    add_page(config, "health", HEALTH_PATH, health.health)
    config.add_notfound_view(errors.not_found_page)
    config.add_forbidden_view(errors.forbidden_page)
