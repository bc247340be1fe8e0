"""When a robot may move: engagement, watchdogs and supervision."""
