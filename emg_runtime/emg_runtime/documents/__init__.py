"""The files that describe rigs and robots, and the parts of reports."""
