"""``mail``: sends a message about the submission."""

import logging
import re
import smtplib
import ssl
from collections.abc import Mapping
from email.errors import HeaderParseError
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from typing import Any
from urllib.parse import unquote, urlsplit

from lxml import etree

from editorfw.application import current_application
from editorfw.definition.uris import Refused
from editorfw.definition.xpaths import texts_of
from editorfw.document.encoding import decode_plain_text
from editorfw.hooks import target
from editorfw.session import current_session
from editorfw.site.notices import announce
from editorfw.site.pages import current_wording
from editorfw.submission import Rejected, Submission

OUTBOX = "outbox"

log = logging.getLogger("editorfw")

#: The email package decodes what follows this in a header, line breaks too.
_ENCODED_WORD = "=?"
_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([^{}]+)\}")


@target("mail")
def mail(submission: Submission) -> None:
    application, options = current_application(), submission.options
    if not application.settings.smtp_url or not application.settings.mail_from:
        raise Refused("sending mail needs the settings smtp_url and mail_from")
    message = EmailMessage()
    message["From"] = application.settings.mail_from
    message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain=message["From"].addresses[0].domain)
    subject = " ".join(_filled(options.get("subject", ""), submission).split())[:500]
    message["Subject"] = subject.replace(_ENCODED_WORD, "= ?")
    for header, option in (("To", "to"), ("Reply-To", "reply-to")):
        if addresses := _addresses(options.get(option, ""), submission):
            message[header] = addresses
    if "To" not in message:
        return
    template = decode_plain_text(application.folder.read(options["template"])) if options.get("template") else ""
    message.set_content(_filled(template, submission))
    if options.get("attach") == "true":
        message.add_attachment(submission.data, maintype="application", subtype="xml", filename="record.xml")
    # This is no failure, since another attempt would mail the others twice.
    if refused := _send(message, application.settings.smtp_url, application.settings.http_timeout):
        log.warning("The mail server refused %s.", refused)
        announce("mail_refused", addresses=", ".join(refused))


def _filled(template: str, submission: Submission) -> str:
    variables: dict[str, Any] = {"url": "", "record": "", **submission.results, "user": current_session().user or ""}

    def value(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0][0]
        try:
            result = submission.xml.getroot().xpath(found[1], namespaces=dict(submission.namespaces), **variables)
        except etree.XPathError as error:
            raise Refused(f"the mail's placeholder {found[0]} is no XPath: {error}") from None
        return ", ".join(text.strip() for text in texts_of(result))

    return _PLACEHOLDER.sub(value, template)


def _addresses(option: str, submission: Submission) -> list[Address]:
    """Each entry of the definition gives one address at most, whatever the user has typed."""
    addresses = []
    for entry in re.findall(r"(?:\{[^{}]*\}|[^,{])+", option):
        if text := _filled(entry, submission).strip():
            try:
                if _ENCODED_WORD in text:
                    raise ValueError(text)
                local, _, domain = text.rpartition("@")
                addresses.append(Address(addr_spec=f"{local}@{domain.encode('idna').decode()}"))
            except (ValueError, HeaderParseError, IndexError):
                raise Rejected(current_wording()("not_an_address", value=text)) from None
    return addresses


def _send(message: EmailMessage, setting: str, timeout: float) -> Mapping[str, object]:
    """Returns the recipients that were refused, unless all were."""
    if setting == OUTBOX:
        (folder := current_application().folder.data / OUTBOX).mkdir(exist_ok=True)
        (folder / f"{message['Message-ID'].strip('<>').partition('@')[0]}.eml").write_bytes(bytes(message))
        return {}
    url, context = urlsplit(setting), ssl.create_default_context()
    host, own = url.hostname or "localhost", message["From"].addresses[0].domain
    with (
        smtplib.SMTP_SSL(host, url.port or 465, own, timeout=timeout, context=context)
        if url.scheme == "smtps"
        else smtplib.SMTP(host, url.port or 587, own, timeout=timeout)
    ) as server:
        # Only a relay on this machine that needs no password may be spoken to in the clear.
        if url.scheme == "smtp" and (url.username or host not in ("localhost", "127.0.0.1", "::1")):
            server.starttls(context=context)
        if url.username:
            server.login(unquote(url.username), unquote(url.password or ""))
        return server.send_message(message)
