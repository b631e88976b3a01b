"""The requests and responses of each operation."""
