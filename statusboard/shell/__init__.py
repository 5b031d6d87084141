"""What every page shares: its navigation, and the settings that its scripts read."""
