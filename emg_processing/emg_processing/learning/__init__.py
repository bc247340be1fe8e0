"""From recordings to a profile, and how good it is."""
