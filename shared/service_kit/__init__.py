"""From an operation to its route, job, document and offline call."""
