"""The handler of editors/document.xml. It checks the document and answers with a receipt."""

from html import escape

from pyramid.response import Response

from editorfw import Rejected, Submission, current_session, target

WORDS = {
    "en": {
        "not_pdf": "This file is not a PDF, whatever its name says. Choose another one.",
        "accepted": "Accepted: {title}",
        "back": "Back to the editors",
    },
    "de": {
        "not_pdf": "Diese Datei ist trotz ihres Namens kein PDF. Wählen Sie eine andere.",
        "accepted": "Angenommen: {title}",
        "back": "Zurück zu den Editoren",
    },
}

RECEIPT = """<!DOCTYPE html>
<html lang="{language}"><meta name="viewport" content="width=device-width"><title>{heading}</title>
<main style="max-width: 50rem; margin: 2rem auto; padding: 0 1rem; font-family: system-ui, sans-serif">
<h1>{heading}</h1><ul>{files}</ul><pre style="white-space: pre-wrap">{xml}</pre><a href="{home}">{back}</a>
</main></html>"""


@target("CheckDocument")
def check_document(submission: Submission) -> Response:
    language = "de" if current_session().language.startswith("de") else "en"
    words = WORDS[language]
    for upload in submission.files:
        with upload.open() as content:
            if content.read(5) != b"%PDF-":
                raise Rejected(words["not_pdf"], path=upload.path)
    return Response(
        RECEIPT.format(
            language=language,
            heading=escape(words["accepted"].format(title=submission.xml.findtext("title"))),
            files="".join(f"<li>{escape(upload.filename)}, {upload.size} B</li>" for upload in submission.files),
            xml=escape(submission.data.decode()),
            home=escape(submission.request.application_url + "/"),
            back=words["back"],
        )
    )
