"""What screens and clients are told about a region. Times carry the region's offset."""
