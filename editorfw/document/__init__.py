"""XML itself: safe parsing, paths, and writing that keeps every untouched byte."""
