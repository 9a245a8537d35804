import re
import subprocess
import sys

import pytest
from openapi_spec_validator import validate
from stored import BOOK, CELLS, ENDS, head, put, stored
from support import ROOT

from editorfw.features.api.tokens import issue
from editorfw.features.api.views import ROUTES

LIST, ONE = "/api/records/books", "/api/records/books/1"
XML = {"Content-Type": "application/xml"}
WORKFLOW = """<collection><access read="anyone" create="users" edit="owner"/><workflow>
<state name="new" read="owner group:staff" edit="group:staff"><step to="done" by="group:staff" comment="required"/>
</state><state name="done"/></workflow></collection>"""


def change(client, data, tag, status=200, url=ONE):
    return client.put(url, data, {**XML, "If-Match": tag}, status=status)


@pytest.mark.usefixtures("any_database")
def test_bytes_go_in_and_out_unchanged_and_older_edits_are_merged(site, program):
    ada, data = (
        program("ada"),
        "<?xml version='1.0' encoding='latin1'?>\r\n<r ><title>Mühle</title></r>".encode("latin1"),
    )
    made = ada.post(LIST, data, XML, status=201)
    assert (ada.get(made.location).body, made.json["title"]) == (data, "Mühle")
    tag = ada.get(ONE).headers["ETag"]
    ada.get(ONE, headers={"If-None-Match": tag}, status=304)
    assert change(ada, BOOK.replace(b"Old", b"New"), tag).headers["ETag"] == ada.get(ONE).headers["ETag"]
    merged = change(ada, BOOK.replace(b">B<", b">C<"), f"W/{tag}")
    assert (merged.json["merged"], "ETag" in merged.headers) == (True, False)
    clash = change(ada, BOOK.replace(b"Old", b"Other"), tag, 409)
    assert clash.json["clashes"] == [{"place": "Title", "yours": "Other", "stored": "New"}]
    assert (stored(site), head(site).changed_by) == (BOOK.replace(b"Old", b"New").replace(b">B<", b">C<"), "ada")
    assert ada.get(f"{ONE}?version=1").body == BOOK
    ada.delete(ONE, headers={"If-Match": tag}, status=412)
    ada.delete(ONE, status=204)
    ada.get(ONE, status=410)


@pytest.mark.parametrize(
    ("headers", "data", "status", "said"),
    [
        (XML, BOOK, 428, "If-Match"),
        ({**XML, "If-Match": '"1-000000000000"'}, BOOK, 412, "not the ETag"),
        ({**XML, "If-None-Match": "*"}, BOOK, 412, "taken"),
        ({"If-Match": "*", "Content-Type": "text/plain"}, BOOK, 415, "application/xml"),
        ({**XML, "If-Match": "*"}, b"<r>\n<title></r>", 422, "line 2"),
        ({**XML, "If-Match": "*"}, b"<r/>", 422, "/r/title"),
        ({**XML, "If-Match": "*"}, b"<other/>", 422, "other"),
        ({**XML, "If-Match": "*"}, BOOK + b" " * 2000, 413, "1024 bytes"),
    ],
)
def test_a_refusal_is_a_problem_that_names_its_cause(site, program, headers, data, status, said):
    site.settings["max_record_size"] = "1KB"
    answer = program("ada").put(ONE, data, headers, status=status)
    assert (answer.content_type, answer.json["status"], stored(site)) == ("application/problem+json", status, BOOK)
    assert said in answer.json["detail"]


def test_an_old_problem_does_not_stop_a_correction(site, program):
    ada = program("ada")
    put(site, data=b"<r><place>Hul</place></r>")
    assert change(ada, b"<r><place>Hull</place></r>", "*").json["version"] == 3


def test_an_id_can_be_chosen_and_can_look_like_a_route(program):
    ada, url = program("ada"), f"{LIST}/a%20b/state"
    assert ada.put(url, BOOK, {**XML, "If-None-Match": "*"}, status=201).location == f"http://localhost{url}"
    assert ada.get(url).body == BOOK
    ada.put(f"{LIST}/.a", BOOK, {**XML, "If-None-Match": "*"}, status=400)
    assert ada.patch(url, status=405).headers["Allow"] == "GET, PUT, DELETE"


def test_the_list_is_searched_and_paged(site, program):
    ada = program("ada")
    with site.application.records.transaction():
        for number in range(51):
            put(site, f"m{number}", b"<r><title>Mill</title></r>")
    first = ada.get(f"{LIST}?q=mill").json
    second = ada.get(first["next"]).json
    assert (first["total"], second["next"]) == (51, None)
    assert len({each["id"] for each in first["records"] + second["records"]}) == 51
    ada.get(f"{LIST}?query=%7B", status=400)
    ada.get("/api/records/nothing", status=404)


def test_a_record_under_review_shows_only_to_those_who_take_part(site, program):
    site.write("collections/books.xml", WORKFLOW)
    ada, bob, staff, visitor = program("ada"), program("bob"), program("sam", "staff"), site.new_client()
    made = ada.post(LIST, BOOK, XML)
    url = made.location
    for other in (bob, visitor):
        assert other.get(LIST).json["total"] == 1
        for hidden in (url, f"{url}?version=1", f"{url}/-/files"):
            other.get(hidden, status=404)
    change(ada, BOOK, "*", 403, url)
    ada.post_json(f"{url}/state", {"to": "done", "comment": "x"}, status=403)
    staff.post_json(f"{url}/state", {"to": "done"}, status=422)
    staff.post_json(f"{url}/state", {"to": "gone"}, status=409)
    staff.post_json(f"{url}/state", ["done"], status=400)
    change(staff, BOOK.replace(b"Old", b"New"), "*", url=url)
    step = {"to": "done", "comment": "Fine"}
    staff.post_json(f"{url}/state", step, headers={"If-Match": made.headers["ETag"]}, status=412)
    assert staff.post_json(f"{url}/state", step).json["state"] == "done"
    ada.delete(url)
    visitor.get(url, status=404)


def test_the_api_is_no_way_round_an_editors_access(site, program):
    ada, staff = program("ada"), program("sam", "staff")
    site.editor(CELLS, f'{ENDS}<access create="group:staff" edit="group:staff"/>')
    ada.post(LIST, BOOK, XML, status=403)
    ada.delete(ONE, status=403)
    staff.post(LIST, BOOK, XML, status=201)


def test_a_change_needs_a_token_and_not_just_a_login_or_a_public_site(site, program):
    site.settings["public"] = True
    site.client.post(LIST, BOOK, XML, status=403)
    program("ada")
    browser = site.user("bob")
    assert browser.get(ONE).body == BOOK
    assert browser.delete(ONE, status=401).headers["WWW-Authenticate"] == "Bearer"
    site.new_client().get(ONE, status=401)


def test_behind_a_proxy_only_the_listed_users_make_changes(site):
    site.settings |= {"user_header": "X-User", "api_users": "robot"}
    site.editor(CELLS, ENDS)
    put(site)
    ada, robot = (site.new_client(HTTP_X_USER=name, REMOTE_ADDR="127.0.0.1") for name in ("ada", "robot"))
    assert ada.get(ONE).body == BOOK
    assert "api_users" in ada.post(LIST, BOOK, XML, status=403).json["detail"]
    ada.put(ONE, b"<r/>", {**XML, "If-Match": "*"}, status=403)
    ada.put(f"{ONE}/-/files/a.txt", b"a", status=403)
    ada.delete(ONE, status=403)
    # All that another site's page can send without asking.
    for kind in ("text/plain", "text/plain;a=application/xml", "application/x-www-form-urlencoded", ""):
        robot.post(LIST, BOOK, {"Content-Type": kind}, status=415)
        robot.post(f"{ONE}/state", b'{"to": "x"}', {"Content-Type": kind}, status=415)
    assert "Access-Control-Allow-Origin" not in robot.options(ONE, status=405).headers
    robot.post(LIST, BOOK, XML, status=201)


def test_no_change_gets_round_the_rules_of_an_xeditor_form(site, program):
    ada, other = program("ada"), "/api/records/objects"
    site.write("collections/objects.xml", "<collection/>")
    url = ada.post(other, BOOK, XML, status=201).location
    site.write("note.xed", '<xed:form xmlns:xed="http://www.mycore.de/xeditor"/>')
    assert "such as note.xed" in ada.post(other, BOOK, XML, status=400).json["detail"]
    ada.put(url, b"<r/>", {**XML, "If-Match": "*"}, status=400)
    change = ("change", "objects", "--set", "/r/title=New")
    table = ("table", "import", "objects", site.write("t.csv", "title\nNew") or "t.csv", "--column", "title=/r/title")
    assert ["such as note.xed" in site.run(*each, text=True).stderr for each in (change, table)] == [True, True]
    assert (ada.get(url).body, site.run(*change, "--no-schema").returncode) == (BOOK, 0)
    ada.post(LIST, BOOK, XML, status=201)


def test_the_openapi_document_is_valid_and_has_every_route(site, program):
    document = site.client.get("/api/openapi.json").json
    validate(document)
    described = {path: {key.upper() for key in item} - {"PARAMETERS"} for path, item in document["paths"].items()}
    routes = {re.sub(r":[^}]*", "", pattern): set(views) for pattern, views in ROUTES.values()}
    assert described | {"/openapi.json": {"GET"}} == routes


def test_the_manuals_program_runs_against_a_server(site, program):
    program("ada")
    put(site, data=(data := b"<r>\r\n<title >Old</title><publisher>Sprnger</publisher></r>"))
    (script,) = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/http-api.md").read_text())
    with site.served() as url:
        script = script.replace("http://localhost:8080", url.rstrip("/"))
        env = site.environment | {"TOKEN": issue(site.application, "ada")}
        subprocess.run([sys.executable, "-c", script], env=env, check=True)
    assert stored(site) == data.replace(b"Sprnger", b"Springer")
