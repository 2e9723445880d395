"""A BioSTEAM System in memory."""
