"""A NeqSim ProcessSystem in memory."""
