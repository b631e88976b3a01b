"""The requests and responses of crossing-timing."""
