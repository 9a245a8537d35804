"""Validators that every application has. They register the way an application's own do."""
