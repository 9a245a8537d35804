"""One module for each URI scheme. They register the way an application's own do."""
