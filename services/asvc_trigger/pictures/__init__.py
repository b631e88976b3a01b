"""The answers of asvc-trigger as SVG."""
