"""Text dumps of strings: `reader` takes them in any spelling, and `writer` gives the plain one."""
