"""Inviting many people at once, and mailing invitations."""
