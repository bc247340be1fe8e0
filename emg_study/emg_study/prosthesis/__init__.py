"""A virtual prosthesis, and the two standard tests of its control."""
