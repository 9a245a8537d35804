"""Generators write ordinary definitions. The engine knows none of the formats that they read."""
