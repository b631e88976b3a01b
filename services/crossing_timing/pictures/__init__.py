"""The answers of crossing-timing as SVG."""
