"""The answers of etcs-ma as SVG."""
