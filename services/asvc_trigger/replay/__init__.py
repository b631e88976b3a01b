"""A day of traffic under automatic route setting, simulated."""
