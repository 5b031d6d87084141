"""The board in standard formats, for those who may read the board."""
