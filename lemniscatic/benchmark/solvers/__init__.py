"""The built-in solvers. Each is a file like the one that a user would write."""
