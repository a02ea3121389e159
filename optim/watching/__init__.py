"""Judging readings as a logger writes them, and mailing when an alarm starts."""
