"""Module x holds the function x, which is `myoros x`. None imports anything heavy at the top."""
