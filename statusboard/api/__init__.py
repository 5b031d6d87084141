"""The routes for running a region: all that its admin pages do."""
