"""One application folder, with all that is needed to run its forms."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pyramid.registry import Registry
from pyramid.request import Request, apply_request_extensions
from pyramid.threadlocal import RequestContext, get_current_registry

from editorfw.app.folder import Folder
from editorfw.app.opened import Opened
from editorfw.app.schemas import Schemas
from editorfw.app.session import (
    Session,
    binding,
    bound_session,
    current_session,
    once_per_request,
    unrestricted_session,
)
from editorfw.app.settings import SetupError, load_settings
from editorfw.app.uris import Uris
from editorfw.definition.cache import Library
from editorfw.definition.checks import Known
from editorfw.definition.diagnostics import DefinitionError, Diagnostic, did_you_mean
from editorfw.definition.endpoints import Definition
from editorfw.definition.form import Form
from editorfw.definition.loader.includes import Surroundings
from editorfw.definition.uris import NotFound, Unavailable, read_beside
from editorfw.document.encoding import Text
from editorfw.document.errors import DocumentError
from editorfw.form.blanks import Blanks
from editorfw.form.cache import RecordCache
from editorfw.form.lists import Lists
from editorfw.hooks import Hooks
from editorfw.render.messages import Catalogue, Languages
from editorfw.render.painter import Renderer
from editorfw.render.template_loader import Templates
from editorfw.render.wording import Wording
from editorfw.schema.grammar import Grammar
from editorfw.schema.misfits import misfits

if TYPE_CHECKING:
    from editorfw.app.storage.storage import Storage

REGISTRY_KEY = "editorfw.application"

Service = TypeVar("Service")


class Application:
    """Writes nothing until a page is served."""

    def __init__(
        self, root: Path, given_settings: Mapping[str, object], registry: Registry, *, is_standalone: bool
    ) -> None:
        if not root.is_dir():
            raise SetupError(f'There is no folder "{root}". `editorfw init FOLDER` makes one.')
        root = root.resolve()
        self.settings = load_settings(root, given_settings)
        self.folder = Folder(root, self.settings)
        self.registry = registry
        self.hooks = Hooks()
        self.uris = Uris(self.hooks, self.settings, self.folder)
        self.records_read = RecordCache(self._entities)
        self.surroundings = Surroundings(self.uris.read, self.uris.permit, self.settings.namespaces)
        self.catalogue = Catalogue(root / "messages", self.settings.default_language)
        #: Whether editorfw itself, and not a host, knows the users.
        self.is_standalone = is_standalone
        #: Whether the server listens on this machine only.
        self.is_on_loopback = False
        self.is_designing = False
        #: If set, it is served instead of the editors.
        self.opened: Opened | None = None
        self._services: dict[Callable[..., Any], Any] = {}
        self._schemas = Schemas(self.folder, self.uris)
        self.theme = root / "templates" / "theme.css"
        self._library = Library(self.surroundings)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """What features add, such as ``records``."""
            added = vars(self)["hooks"].attributes if "hooks" in vars(self) else {}
            if name not in added:
                names = [*added, *(own for own in dir(self) if not own.startswith("_"))]
                raise AttributeError(f'The application has no attribute "{name}".{did_you_mean(name, names)}')
            return self.service(added[name])

    def service(self, make: "Callable[[Application], Service]") -> Service:
        """What ``make`` gives for this application. It is made when it is first needed, and then kept."""
        service: Service = (
            self._services[make] if make in self._services else self._services.setdefault(make, make(self))
        )
        return service

    @property
    def request(self) -> Request:
        """The one that is being answered. For a script, one for the start page, from which links can be made."""
        if (request := current_session().request) is None:
            request = Request.blank("/", base_url=self.settings.public_url.rstrip("/") or None)
            request.registry = self.registry
            apply_request_extensions(request)
        return request

    @contextmanager
    def acting(self, session: Session | None = None) -> Iterator[Session]:
        """Outside any session, with all rights. Handlers find the session and Pyramid's registry as in a request."""
        session = session or bound_session() or unrestricted_session(self.settings.default_language)
        if session is bound_session() and get_current_registry() is self.registry:
            yield session
        else:
            with binding(session), RequestContext(self.request):
                yield session

    def wording(self) -> Wording:
        """In the user's language."""
        return self.messages().wording(current_session().language)

    @once_per_request
    def messages(self) -> Languages:
        return self.catalogue.current()

    def start_designing(self) -> None:
        """What an old web root lacks is reported, and does not keep its forms from showing."""
        self.is_designing = True
        self.surroundings = replace(self.surroundings, lenient=True)
        self._library = Library(self.surroundings)

    def known(self) -> Known:
        hooks, names = self.hooks, [self.editor_name(file) for file in self.editor_files()]
        messages = self.catalogue.current().keys
        return Known(hooks.targets, hooks.resolvers, hooks.validators, messages, names, misfits=self._misfits)

    @cached_property
    def templates(self) -> Templates:
        self.folder.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        return Templates(self.folder.root / "templates", self.folder.data / "cache")

    @cached_property
    def renderer(self) -> Renderer:
        return Renderer(self.templates)

    def forget_templates(self) -> None:
        for name in ("templates", "renderer"):
            vars(self).pop(name, None)

    @cached_property
    def storage(self) -> "Storage":
        from editorfw.app.storage.storage import Storage

        return Storage(self.settings, self.folder.root, self.folder.data)

    @property
    def editors_folder(self) -> str:
        return "editors/" if self.folder.has_folder("editors") else ""

    def editor_files(self) -> list[str]:
        if self.opened:
            return []
        return [file for file in self.folder.names(self.editors_folder) if self._may_be_editor(file)]

    def editor_name(self, file: str) -> str:
        return file.removeprefix(self.editors_folder).removesuffix(".xml")

    def editor(self, name: str, params: Mapping[str, str]) -> Form:
        """Raises Unavailable and DefinitionError."""
        if self.opened:
            return self.opened.form(name)
        if "/." in f"/{name}":
            raise NotFound(f"there is no editor {name}")
        file = f"{name.removesuffix('.xml')}.xml"
        try:
            file, data = f"editors/{file}", self.folder.read(f"editors/{file}")
        except Unavailable:
            if self.editors_folder:
                raise
            data = self.folder.read(file)
        return self.compiled(file, data, params)

    def editors(self) -> Iterator[tuple[str, Form]]:
        """Those that compile without parameters."""
        for file in self.editor_files():
            name = self.editor_name(file)
            with suppress(Unavailable, DefinitionError):
                yield name, self.editor(name, {})

    def compiled(self, file: str, data: bytes, params: Mapping[str, str]) -> Form:
        return self._library.form(file, data, params)

    def schema(self, form: Form) -> Grammar | None:
        """Raises DefinitionError."""
        made_from = self.opened.schema(form) if self.opened else None
        return made_from or (self._schemas.of(form.schemas) if form.schemas else None)

    def blanks(self, params: Mapping[str, str]) -> Blanks:
        return Blanks(Lists(self.surroundings, params))

    def source(self, form: Definition, params: Mapping[str, str]) -> tuple[str, bytes] | None:
        """The name and bytes of the record to open, if there is one. Raises Unavailable."""
        if (source := form.source(params)) is None:
            return None
        return read_beside(self.uris.read, self.uris.permit(source.uri.fill(params)), source.origin.file)

    def _entities(self, form: Form) -> Mapping[str, str]:
        declared = schema.entities if (schema := self.schema(form)) else {}
        return {**declared, **(self.opened.entities(form) if self.opened else {})}

    def _misfits(self, form: Form) -> Iterator[Diagnostic]:
        if (schema := self.schema(form)) and form.schemas:
            yield from (Diagnostic("warning", f"{text}.", form.schemas[0].origin) for text in schema.warnings)
            yield from misfits(form, schema.model, form.schemas[0].origin) if schema.model.elements else ()
        for check in self.hooks.form_checks.values():
            yield from check(self, form)

    def _may_be_editor(self, file: str) -> bool:
        try:
            characters = Text(self.folder.read(file)).characters
        except (Unavailable, DocumentError):
            return bool(self.editors_folder)
        return "<editor" in characters
