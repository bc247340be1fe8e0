"""Elements that change many times a second, and so bypass the page's own updates."""
