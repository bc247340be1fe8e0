"""What the nodes of this package share."""
