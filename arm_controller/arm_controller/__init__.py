"""From a velocity or a pose to the joints of an arm."""
