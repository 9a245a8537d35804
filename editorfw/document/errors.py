"""What can be wrong with a document."""


class DocumentError(ValueError):
    """Bytes that cannot be read as the XML document that was asked for."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(f"line {line}: {reason}" if line else reason)
        self.reason = reason
        self.line = line
