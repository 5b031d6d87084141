"""Ambulances on their way to a hospital, and waiting there. Units only, never patients."""
