"""Search methods, and the Result that all of them return."""
