"""Aspen Plus files, read without Aspen. Nothing that a file holds is ever run."""
