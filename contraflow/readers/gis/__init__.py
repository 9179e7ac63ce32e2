"""Areas and roads from GIS files."""
