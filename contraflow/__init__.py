"""Evacuation planning with lane reversal and a path saved for responders."""
