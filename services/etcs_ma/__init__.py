"""ETCS release speeds, movement authorities and braking curves."""
