"""Each chart is a function that gives inline SVG. None tells things apart by hue alone."""
