"""Trying a plan's destination advice on many patients, to find where it would mislead a crew."""
