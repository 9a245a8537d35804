"""A form's input as named fields: from a post into a State, and back."""
