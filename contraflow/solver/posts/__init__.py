"""Plans with few reversals: within a number of posts, or of least length."""
