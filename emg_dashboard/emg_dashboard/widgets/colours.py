"""The colours of pages and reports. Blue and orange differ for colour-blind eyes too."""

INK, GREY, LINE, PALE = "#16202e", "#5b6778", "#d5dbe4", "#eef1f6"
BLUE, ORANGE = "#1560bd", "#d96a00"
GOOD, BAD = "#17784a", "#c4262e"
