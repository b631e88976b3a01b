"""The answers of interval-calc as SVG."""
