"""Where and when automatic route setting must act."""
