"""The pages on which an admin changes, tries and publishes a plan."""
