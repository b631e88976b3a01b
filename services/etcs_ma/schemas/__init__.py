"""The requests and responses of etcs-ma."""
