"""A facility's comment: a note beside its status, whether it is open or not."""
