"""What users see of the opportunistic kind."""
