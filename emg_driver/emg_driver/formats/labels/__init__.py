"""Labels, whatever the format: markers as holds, and one spelling for each class."""
