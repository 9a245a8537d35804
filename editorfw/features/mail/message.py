"""Makes and sends a message about a record."""

import logging
import re
from collections.abc import Mapping
from email import policy
from email.errors import HeaderParseError
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import formataddr, formatdate, make_msgid, unquote
from typing import Any, NamedTuple

from lxml import etree

from editorfw.app.application import Application
from editorfw.app.notices import announce
from editorfw.app.session import current_session
from editorfw.definition.uris import Refused
from editorfw.definition.xpaths import texts_of
from editorfw.document.encoding import decode_plain_text
from editorfw.document.parser import Element
from editorfw.edit.save.submission import Rejected
from editorfw.features.mail import smtp

OUTBOX = "outbox"

log = logging.getLogger("editorfw")

#: The email package decodes what follows this in a header, line breaks too.
_ENCODED_WORD = "=?"
#: Seven bits pass every server. Folding the sender anew could lose the quotes around its name.
_POLICY = policy.SMTP.clone(cte_type="7bit", refold_source="none")
_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([^{}]+)\}")


class Letter(NamedTuple):
    app: Application
    #: ``to``, ``subject`` and the others, with their placeholders.
    options: Mapping[str, str]
    data: bytes
    root: Element
    namespaces: Mapping[str, str]
    variables: Mapping[str, str]


def send_letter(letter: Letter) -> None:
    """Raises Refused, Rejected and OSError."""
    application, options = letter.app, letter.options
    if not application.settings.smtp_url or not application.settings.mail_from:
        raise Refused("sending mail needs the settings smtp_url and mail_from")
    message, sender = EmailMessage(_POLICY), _sender(application.settings.mail_from)
    is_ascii = sender.addr_spec.isascii()
    message.set_raw("From", formataddr((sender.display_name, sender.addr_spec)) if is_ascii else str(sender))
    message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain=sender.domain)
    subject = " ".join(_filled(options.get("subject", ""), letter).split())[:500]
    message["Subject"] = subject.replace(_ENCODED_WORD, "= ?")
    for header, option in (("To", "to"), ("Reply-To", "reply-to")):
        if addresses := _addresses(options.get(option, ""), letter):
            message[header] = addresses
    if "To" not in message:
        return
    template = decode_plain_text(application.folder.read(options["template"])) if options.get("template") else ""
    message.set_content(_filled(template, letter))
    if options.get("attach") == "true":
        message.add_attachment(letter.data, maintype="application", subtype="xml", filename="record.xml")
    # This is no failure, since another attempt would mail the others twice.
    if refused := _send(application, message, sender):
        log.warning("The mail server refused %s.", refused)
        announce("mail_refused", addresses=", ".join(refused))


def _filled(template: str, letter: Letter) -> str:
    variables: dict[str, Any] = {"url": "", "record": "", **letter.variables, "user": current_session().user or ""}

    def value(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0][0]
        try:
            result = letter.root.xpath(found[1], namespaces=dict(letter.namespaces), **variables)
        except etree.XPathError as error:
            raise Refused(f"the mail's placeholder {found[0]} is no XPath: {error}") from None
        return ", ".join(text.strip() for text in texts_of(result))

    return _PLACEHOLDER.sub(value, template)


def _addresses(option: str, letter: Letter) -> list[Address]:
    """Each entry of the definition gives one address at most, whatever the user has typed."""
    addresses = []
    for entry in re.findall(r"(?:\{[^{}]*\}|[^,{])+", option):
        if text := _filled(entry, letter).strip():
            try:
                if _ENCODED_WORD in text:
                    raise ValueError(text)
                local, _, domain = text.rpartition("@")
                addresses.append(Address(addr_spec=f"{local}@{_ascii_domain(domain)}"))
            except (ValueError, HeaderParseError, IndexError):
                raise Rejected(letter.app.wording()("not_an_address", value=text)) from None
    return addresses


def _sender(setting: str) -> Address:
    """There is one sender, so a comma belongs to its name, with or without quotes."""
    name, _, address = setting.removesuffix(">").rpartition("<")
    local, _, domain = address.strip().rpartition("@")
    try:
        return Address(unquote(name.strip()), local, _ascii_domain(domain))
    except ValueError as error:
        raise Refused(f"the setting mail_from is no address: {error}") from None


def _ascii_domain(domain: str) -> str:
    """Python's own codec follows the rules of 2003, which turn straße into strasse: someone else's domain."""
    import idna

    return domain.encode("idna").decode() if domain.isascii() else idna.encode(domain, uts46=True).decode()


def _send(app: Application, message: EmailMessage, sender: Address) -> list[str]:
    """Returns the recipients that were refused, unless all were."""
    settings = app.settings
    content = message.as_bytes(policy=_POLICY if sender.addr_spec.isascii() else policy.SMTPUTF8)
    if settings.smtp_url == OUTBOX:
        (folder := app.folder.data / OUTBOX).mkdir(exist_ok=True)
        (folder / f"{message['Message-ID'].strip('<>').partition('@')[0]}.eml").write_bytes(content)
        return []
    recipients = [address.addr_spec for address in message["To"].addresses]
    try:
        return smtp.send(content, sender.addr_spec, recipients, settings.smtp_url, settings.http_timeout)
    except smtp.Unconfirmed as error:
        log.warning("The mail server has not confirmed %s: %s", message["Message-ID"], error)
        raise Rejected(app.wording()("mail_unconfirmed")) from None
