"""Age replacement: renew a part at a chosen age, or when it fails."""
