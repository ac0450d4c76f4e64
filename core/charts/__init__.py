"""What a chart shows, its Vega-Lite, and its exports."""
