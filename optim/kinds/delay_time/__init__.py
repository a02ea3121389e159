"""What users see of the delay-time kind."""
