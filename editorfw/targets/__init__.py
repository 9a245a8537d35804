"""One module for each kind of target. They register the way an application's own do."""
