"""The one palette: Okabe and Ito's, which stays distinct under every common colour blindness."""

BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, YELLOW = "#CC79A7", "#56B4E9", "#F0E442"
INK, MUTED, GREY, FAINT = "#1F2328", "#59636E", "#8C959F", "#D8DEE4"
PAPER = "#FFFFFF"  # every figure brings its own background, so it reads in a dark theme too
TINT = "#FDF1D6"  # behind particles and endings

SERIES = [BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK, YELLOW, GREY]
MOVEMENTS = {
    "SPN": BLUE, "SPV": SKY, "SCI": GREEN, "SCD": VERMILION, "NCI": PURPLE,
    "UNM": INK, "DEL": GREY, "SWAP": ORANGE,
}  # fmt: skip
# A system has one colour in every chart. Blue is left for the rest. The last three are Paul Tol's.
_SYSTEMS = {
    "base": GREY, "thesis": VERMILION, "induced": ORANGE, "na": PURPLE, "precedence": GREEN,
    "tree": SKY, "best": INK, "gain": "#999933", "tree-orders": "#332288", "hybrid": "#882255",
}  # fmt: skip
