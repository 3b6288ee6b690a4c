"""What surrounds a search: executors, limits, signals, checkpoints and progress events."""
