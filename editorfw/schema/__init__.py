"""XML Schema: validating against it, ordering by it, and writing definitions from it and from other descriptions."""
