"""Announcements: banners that can ask facilities for an acknowledgment, a reply or measures."""
