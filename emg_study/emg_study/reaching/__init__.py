"""Reaching tasks in a plane: the helicopter, the arm and Fitts' law, and their analysis."""
