"""Each module has a title as its docstring, and `tables()`, which yields lists of rows."""
