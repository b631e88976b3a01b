"""The track schematic as SVG."""
