"""The rules. They do no I/O."""
