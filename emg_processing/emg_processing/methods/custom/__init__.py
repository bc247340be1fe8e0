"""`custom`: the features, windows, filters and model of the user's choice."""
