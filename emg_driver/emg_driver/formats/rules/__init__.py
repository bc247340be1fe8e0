"""What every format shares: which columns are channels, how they lie, and what was lost."""
