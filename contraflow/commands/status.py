"""Exit statuses."""

FAILED, MISUSED, INTERRUPTED = 1, 2, 130
