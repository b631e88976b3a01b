"""The decision itself: which commands are due, given the plan and what has been reported."""
