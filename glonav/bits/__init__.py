"""Fields, layouts, the extractor, the packer and the check codes. Nothing here knows a string type."""
