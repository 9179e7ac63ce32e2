"""Charts and maps as pictures, and their colours."""
