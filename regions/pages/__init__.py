"""Pages about people: their own accounts, and their admins' view of them."""
