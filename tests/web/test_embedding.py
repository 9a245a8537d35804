import pytest
from pyramid.config import Configurator
from pyramid.csrf import CookieCSRFStoragePolicy
from pyramid.response import Response
from pyramid.security import Allowed, Denied
from support import compact

from editorfw import current_session


def two_forms(request):
    forms = [request.editor("e", id=name) for name in ("one", "two")]
    for form in forms:
        if form.response:
            return form.response
    request.response.text = f"<html><body><h1>Host for {current_session().user}</h1>{forms[0]}{forms[1]}</body></html>"
    return request.response


class Policy:
    def identity(self, request):
        return request.headers.get("X-User")

    authenticated_userid = identity

    def permits(self, request, context, permission):
        return Allowed("") if self.identity(request) == "ada" else Denied("")


@pytest.fixture
def host(site):
    def start(*steps):
        site.editor(
            '<cell var="a"><repeater><textfield><condition required="true"/></textfield></repeater></cell>',
            '<source uri="webapp:records/{id}.xml"/>',
        )
        for name in ("one", "two"):
            site.write(f"records/{name}.xml", f"<r><a>{name}</a></r>")
        site.share_template_cache()
        config = Configurator(settings={"editorfw.folder": str(site.folder)})
        config.include("editorfw")
        config.add_route("page", "/page")
        config.add_view(two_forms, route_name="page")
        for step in steps:
            step(config)
        site._app = config.make_wsgi_app()

    return start


def test_two_forms_share_a_page_and_only_the_posted_one_acts(site, host):
    host()
    page = site.open("/page?id=ignored")
    ids = page.tree.xpath("//@id")
    assert (page["/r/a"], len(ids)) == (["one", "two"], len(set(ids)))
    failed = page.set({"/r/a": ""}).press("save", form=1)
    assert (failed.status, failed["/r/a"], "Host" in failed.text) == (422, ["one"], True)
    assert compact(failed.set({"/r/a": "2"}).press("save", form=1).body) == "<r><a>2</a></r>"
    assert site.client.get(page.tree.xpath("//link/@href")[0]).content_type == "text/css"


def test_a_form_carries_the_token_that_its_host_asks_for(site, host):
    host(
        lambda config: config.set_default_csrf_options(), lambda c: c.set_csrf_storage_policy(CookieCSRFStoragePolicy())
    )
    assert site.open("/page").save().body == b"<r><a>one</a></r>"


def test_the_host_policy_names_the_user_and_guards_the_routes(site, host):
    host(lambda config: config.set_security_policy(Policy()))
    ada, bob = (site.new_client(HTTP_X_USER=name) for name in ("ada", "bob"))
    assert "Host for ada" in site.open("/page", ada).text
    assert [site.open("/edit/e", client).status for client in (ada, bob)] == [200, 403]


def test_pages_of_the_host_get_no_cookie(site, host):
    host(lambda config: config.add_view(lambda request: Response("plain"), name="plain"))
    assert "Set-Cookie" not in site.client.get("/plain").headers
