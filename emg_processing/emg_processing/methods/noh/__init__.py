"""Noh et al. 2018."""
