import email
import email.policy
import socket
import ssl
from types import SimpleNamespace

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from stored import ENDS

CELLS = '<cell var="title"><textarea/></cell><cell var="email"><textfield/></cell>'
MAIL = (
    '<target type="mail" to="desk@example.org, {email}" subject="New: {title}" template="mails/new.txt" attach="true"/>'
)


@pytest.fixture
def smtp(site, tmp_path, monkeypatch):
    """A server that insists on STARTTLS and a login."""
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    box = SimpleNamespace(received=[], answer="250 OK")

    async def handle(server, session, envelope):
        if box.answer.startswith("250"):
            box.received.append(
                (envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default))
            )
        return box.answer

    async def recipient(server, session, envelope, address, options):
        envelope.rcpt_tos += [] if address.startswith("gone") else [address]
        return "550 Unknown" if address.startswith("gone") else "250 OK"

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = Controller(
        SimpleNamespace(handle_DATA=handle, handle_RCPT=recipient),
        "127.0.0.1",
        port,
        server_hostname="localhost",
        tls_context=context,
        require_starttls=True,
        auth_required=True,
        authenticator=lambda *given: AuthResult(success=tuple(given[-1]) == (b"ada", b"p@ss"), handled=False),
    )
    server.start()
    site.settings |= {"smtp_url": f"smtp://ada:p%40ss@127.0.0.1:{port}", "mail_from": "Bücherei <forms@example.org>"}
    site.write("mails/new.txt", "{{{title}}} is at {$url}")
    site.editor(CELLS, ENDS + MAIL)
    yield box
    server.stop()


def test_the_mail_arrives_with_the_record(site, smtp):
    site.open().save({"/r/title": "Mühlen {$user}", "/r/email": "ida@bücher.example"})
    ((recipients, message),) = smtp.received
    (head,) = site.storage.records.all("books")
    assert recipients == ["desk@example.org", "ida@xn--bcher-kva.example"]
    assert (message["From"], message["Subject"]) == ("Bücherei <forms@example.org>", "New: Mühlen {$user}")
    assert (
        message.get_body().get_content().strip()
        == f"{{Mühlen {{$user}}}} is at http://localhost/records/books/{head.id}"
    )
    assert next(message.iter_attachments()).get_content() == site.storage.records.content(head).data


def test_typed_text_adds_no_header(site, smtp):
    site.open().save({"/r/title": "Hi\r\nBcc: x@example.org =?utf-8?q?=0ACc:_y@example.org?="})
    ((recipients, message),) = smtp.received
    assert (recipients, message["Bcc"], message["Cc"]) == (["desk@example.org"], None, None)
    assert message["Subject"] == "New: Hi Bcc: x@example.org = ?utf-8?q?=0ACc:_y@example.org?="


@pytest.mark.parametrize(
    "typed", ["a@example.org, b@example.org", "nobody", "<a@example.org>", "=?utf-8?q?a=0A?=@example.org"]
)
def test_a_field_gives_one_recipient_or_none(site, smtp, typed):
    page = site.open().save({"/r/title": "T", "/r/email": typed})
    assert (page.status, smtp.received, typed in page.text) == (422, [], True)


def test_when_mail_fails_the_user_learns_what_is_saved_and_a_retry_only_mails(site, smtp):
    smtp.answer = "451 Try later"
    failed = site.open().save({"/r/title": "T"})
    assert failed.status == 500
    assert failed.summary == ["Done: saving the record. Failed: sending the mail. Saving again does only what is left."]
    smtp.answer = "250 OK"
    done = failed.save()
    failed.save()
    (head,) = site.storage.records.all("books")
    assert (head.version, done.location, len(smtp.received)) == (1, f"/records/books/{head.id}", 1)
    assert head.id in smtp.received[0][1].get_body().get_content()


def test_an_earlier_handler_is_not_called_again(site, smtp):
    site.write(
        "servlets/count.py",
        "from editorfw import target, current_session\n@target('Count')\n"
        f"def count(submission):\n with open({str(site.folder / 'calls')!r}, 'a') as file: file.write('x')",
    )
    site.editor(CELLS, '<target type="Count"/>' + MAIL)
    smtp.answer = "451 Try later"
    failed = site.open().save({"/r/title": "T"})
    smtp.answer = "250 OK"
    assert (failed.save().status, (site.folder / "calls").read_text()) == (303, "x")


def test_no_password_goes_to_a_server_that_is_not_trusted(site, smtp, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE")
    assert (site.open().save({"/r/title": "T"}).status, smtp.received) == (500, [])


def test_the_outbox_keeps_mail_as_files(site):
    site.settings |= {"smtp_url": "outbox", "mail_from": "forms@example.org"}
    site.editor(CELLS, '<target type="mail" to="desk@example.org" subject="{title}"/>')
    site.open().save({"/r/title": "Tides"})
    (file,) = (site.folder / "data/outbox").iterdir()
    assert b"Subject: Tides" in file.read_bytes()


@pytest.mark.parametrize("ends", [ENDS, ""])
def test_a_refused_recipient_is_named(site, smtp, ends):
    site.editor(CELLS, ends + MAIL)
    page = site.open().save({"/r/title": "T", "/r/email": "gone@example.org"}).follow()
    assert ("not accepted for gone@example.org" in page.text, len(smtp.received)) == (True, 1)
