"""The search index, and what keeps it right."""
