"""Filters, windows and named features."""
