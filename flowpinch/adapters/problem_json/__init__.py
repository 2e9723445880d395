"""Stream data, utilities and an existing network as JSON."""

from flowpinch.adapters.problem_json.reader import read
from flowpinch.adapters.problem_json.writer import network_document, stream_document, write

__all__ = ["network_document", "read", "stream_document", "write"]
