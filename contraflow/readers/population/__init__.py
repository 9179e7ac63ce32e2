"""Files that say where people are, and when they are ready to leave."""
