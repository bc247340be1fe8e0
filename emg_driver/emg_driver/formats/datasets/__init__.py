"""Data sets: a folder as one recording, and labels in paths or in a file beside it."""
