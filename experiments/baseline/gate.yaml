# Which columns of which tables the gate compares, and how far each may move.
# The rules are explained in docs/workflow.md.
version: 1
tables: {}
