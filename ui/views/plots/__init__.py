"""Each plot as a `Chart` of plain data. Building one needs no Qt."""
