"""`python -m glonav`."""

from glonav.cli import main

main()
