"""Each module holds one operation: its request, its response, and the step from the request to the rules."""
