"""The command, the client and the examples."""
