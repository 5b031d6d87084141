"""The only writers. Each works on a locked region, and logs what it does there."""
