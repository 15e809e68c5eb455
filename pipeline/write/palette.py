"""The colours of workbooks and reports."""

INK, PALE, GREY, RULE = "#1F3A5F", "#E8EEF5", "#595959", "#BFC7D1"
GOOD, BAD = "#0B6E4F", "#B3261E"
# Okabe and Ito's colours, which stay apart under colour blindness. Curves also differ in their dashes.
SERIES = ("#0072B2", "#E69F00", "#000000", "#CC79A7", "#56B4E9", "#D55E00", "#009E73")
# A supplier keeps its colour from one chart to the next.
SUPPLIERS = {"Solar": SERIES[1], "Battery": SERIES[6], "Grid": SERIES[4], "Generator": "#404040", "Unserved": SERIES[3]}
LEVEL, RISE, FALL = INK, SERIES[0], SERIES[5]  # the bars of a bridge
DASHES = {"solid": "-", "dash": "--", "dash_dot": "-.", "square_dot": ":"}  # Excel's name and matplotlib's


def shade_colour(shade: float) -> str:
    """A colour from orange at -1 through white to blue at 1, always pale enough for black text."""
    deep, depth = SERIES[0] if shade >= 0 else SERIES[1], round(abs(shade) * 16) / 16 * 0.5 + 0.05
    return "#" + "".join(f"{round(255 + (int(deep[at : at + 2], 16) - 255) * depth):02X}" for at in (1, 3, 5))
