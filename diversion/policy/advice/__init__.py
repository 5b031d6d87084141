"""Where a patient should go under a plan. It is advice: medical direction decides."""
