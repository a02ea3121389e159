"""What users see of the risk-schedule kind."""
