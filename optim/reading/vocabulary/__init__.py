"""The words that people write in their files."""
