"""Scores methods on the same folds and the same rows."""
