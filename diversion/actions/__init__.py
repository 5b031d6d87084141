"""The only writers. Each locks the region, catches up, asks the engine and commits once."""
