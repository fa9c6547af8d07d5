"""The one palette of widgets and still pictures."""

# After Okabe and Ito's colour-blind-safe set, with mid tones that show on white and on near-black.
BLUE = "#1f83c4"
ORANGE = "#d98e00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
VERMILION = "#d55e00"
OLIVE = "#a39b1e"
GREY = "#888888"

PATTERN = BLUE
VIOLATION = VERMILION
FORBIDDEN = GREY
FORBIDDEN_OPACITY = 0.25
# For curves that are compared. Vermilion is left out: it always means a broken limit.
TRACES = (BLUE, GREEN, PURPLE, ORANGE, SKY, OLIVE, GREY)
