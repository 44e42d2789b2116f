"""A capture against a golden file, or against another tool's result."""
