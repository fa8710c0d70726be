"""What the analyses of flow fields share."""
