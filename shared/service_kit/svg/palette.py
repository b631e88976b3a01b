"""The one palette, after Okabe and Ito's for colour-blind readers and darkened to read as text on white.

A colour never speaks alone: what it marks also has a shape, a dash, a hatching or a label.
"""

INK = "#1b2430"
MUTED = "#5a6573"
RULE = "#aab2bc"
GRID = "#e3e7ec"
BAND = "#f3f5f8"
PAPER = "#ffffff"

BLUE = "#0067a5"
GREEN = "#007a5a"
AMBER = "#a86400"
RED = "#c62d0f"
PURPLE = "#9c4a86"

DASHED = "6 3"
DOTTED = "2 3"
DASH_DOT = "9 3 2 3"
