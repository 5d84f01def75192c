"""What decides that a job is due, and runs it: the plan, hashes, the cache and the fence."""
