"""What the commander, each post and the residents are told. All text is plain, not yet escaped."""
