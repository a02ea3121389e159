"""What users see of the repair-cycle kind."""
