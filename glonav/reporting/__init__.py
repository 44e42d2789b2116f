"""The HTML report: figures from the records, charts of them, and the page."""
