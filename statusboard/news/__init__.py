"""What a hospital must be told, which stays on its screens until someone there acknowledges it."""
