"""Reaching people and systems that are not watching. The region's log is the outbox."""
