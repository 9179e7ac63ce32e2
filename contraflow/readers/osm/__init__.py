"""OpenStreetMap: its tags, its file formats and its online services."""
