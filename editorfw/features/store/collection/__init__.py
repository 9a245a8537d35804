"""An application's collections, as their files declare them."""
