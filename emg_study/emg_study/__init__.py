"""The papers' experiments, the physics twin and their analysis."""
