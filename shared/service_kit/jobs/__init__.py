"""Jobs: their records in Redis are the truth, and Celery messages only wake the workers."""
