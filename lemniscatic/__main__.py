"""`python -m lemniscatic` is the command line."""

from lemniscatic.cli import main

main()
