"""A result on its way to the targets: what they receive, overwrite, merge with and answer."""
