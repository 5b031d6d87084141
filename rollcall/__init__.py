"""Roll calls and polls: ask every facility, chase the silent, recap."""
