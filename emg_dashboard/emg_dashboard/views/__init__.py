"""The cards and pages. A new module here that defines VIEWS is found by name."""
