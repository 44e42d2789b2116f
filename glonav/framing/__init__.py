"""What the formats share: finding and checking packets, lines and strings, and counting what was lost."""
