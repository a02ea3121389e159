"""YAML, JSON and TOML files."""
