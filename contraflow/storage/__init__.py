"""Every format that Contraflow writes and must read back."""
