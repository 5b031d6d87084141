"""Running a log of requests under a plan, with no database."""
