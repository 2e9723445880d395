"""One plant in several operating cases, and its year."""
