"""Networks and scenarios from files and services."""
