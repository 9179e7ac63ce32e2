"""What is derived from a plan: corridors, curves, charts and exports."""
