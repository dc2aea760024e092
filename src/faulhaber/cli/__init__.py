"""The command: arguments in, text out, no mathematics."""
