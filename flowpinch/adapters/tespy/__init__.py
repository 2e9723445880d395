"""A TESPy Network in memory."""
