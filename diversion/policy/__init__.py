"""The pure engine. It imports no Django, reads no clock and knows no region by name."""
