"""Speed, memory and search quality, measured side by side in one run: `python -m benchmarks [NAME...]`."""
