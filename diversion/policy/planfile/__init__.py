"""Plans as files and as stored documents."""
