"""Finds failed electrodes."""
