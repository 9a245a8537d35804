"""What an XEditor form tells a merge: whether its result is valid, and the words for a clash."""

from collections import Counter
from functools import partial

from editorfw.document.errors import DocumentError
from editorfw.document.merging import Clash
from editorfw.edit.save.clashes import Choice, plain_choice
from editorfw.edit.save.merge import FormKnowledge
from editorfw.edit.save.submission import Incompatible
from editorfw.features.xeditor.document.nodes import element_of
from editorfw.features.xeditor.run import Run
from editorfw.render.markup import Html


def knowledge_of(run: Run) -> FormKnowledge:
    return FormKnowledge(check=partial(_check_merge, run), choice_of=partial(_choice_of, run))


def _check_merge(run: Run, merged: bytes, mine: bytes, theirs: bytes) -> None:
    """What one side has wrong by itself does not count."""
    if merged in (mine, theirs) or not (found := _messages_about(run, merged)):
        return
    if new := found - _messages_about(run, mine) - _messages_about(run, theirs):
        raise Incompatible([Html(message) for message in new])


def _messages_about(run: Run, data: bytes) -> Counter[str]:
    try:
        findings = Run(run.form, data, is_stored=True, language=run.language).validate()
    except DocumentError:  # A post-processor has made it something that this form cannot judge.
        return Counter()
    return Counter(failure.message for failure in findings.failures)


def _choice_of(run: Run, clash: Clash) -> Choice:
    choice, secret = plain_choice(clash, run.site.app.wording()), run.site.app.wording()("clash_secret")
    passwords = {element_of(c.nodes[0]).tag for c in run.page.controls if c.kind == "password" and c.nodes}
    is_secret = any(element.tag in passwords for element in clash.element.iter())
    return choice._replace(mine=secret, theirs=secret) if is_secret else choice
