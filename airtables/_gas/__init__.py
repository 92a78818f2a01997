"""The `Gas` that users hold, and the results it returns."""
