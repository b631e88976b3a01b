"""The track model and what follows from it."""
