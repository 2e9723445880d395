"""A list of exchangers and their readings, made into streams and a network that balance."""
