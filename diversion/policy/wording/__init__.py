"""Sentences for people: why a request ended as it did, and what each event was."""
