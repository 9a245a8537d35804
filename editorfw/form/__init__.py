"""A form as a lens on a record: read, parse, validate and apply, free of HTTP and storage."""
