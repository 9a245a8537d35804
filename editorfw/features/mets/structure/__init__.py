"""The divisions and pages of a METS document, and the changes to them."""
