"""Forms that the plan says are owed after an event, and their way to the agency."""
