"""The charts of the report. Each is drawn for a given width in inches, so that a phone gets its own."""
