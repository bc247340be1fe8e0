"""Kim et al. 2020."""
