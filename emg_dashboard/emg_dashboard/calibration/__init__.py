"""Guided recordings, and the profiles that are made from them."""
