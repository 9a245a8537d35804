"""The structure editor in the browser."""
