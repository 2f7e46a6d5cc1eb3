"""The window in which a person edits first breaks. `state` is all that it does, and `window` runs it."""
