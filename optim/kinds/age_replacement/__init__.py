"""What users see of the age-replacement kind."""
