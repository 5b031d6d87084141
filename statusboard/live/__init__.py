"""The board, pushed to screens. Push is a hint; the revision in the database is the truth."""
