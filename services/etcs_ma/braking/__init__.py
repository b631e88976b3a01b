"""Braking curves of ETCS baseline 3 (SUBSET-026 section 3.13). SI units inside."""

KMH = 1 / 3.6  # m/s
