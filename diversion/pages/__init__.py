"""A region's pages. The live ones are shells, which their scripts fill from the API."""
