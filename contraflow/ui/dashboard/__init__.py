"""The main page: a map to point at, and the answer beside it."""
