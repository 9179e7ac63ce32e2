"""What the commands do. Each module of a command has `run(options)`, which returns the exit status."""
