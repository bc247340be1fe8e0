"""The checks of `myoros doctor`."""

# True if it is fine, False for a fault, None for a note; and what was found, with the remedy.
Finding = tuple[bool | None, str]
