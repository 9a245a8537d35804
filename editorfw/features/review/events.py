"""For features that add to a step."""

from dataclasses import dataclass

from editorfw.app.application import Application
from editorfw.features.review.workflow import Step
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.records import Head


@dataclass
class Stepping:
    """Inside the transaction, once the step is allowed. A subscriber may replace ``data``, or raise Rejected."""

    app: Application
    collection: Collection
    head: Head
    step: Step
    data: bytes


@dataclass
class StepTaken:
    """After the commit."""

    app: Application
    collection: Collection
    head: Head
    step: Step
    comment: str
