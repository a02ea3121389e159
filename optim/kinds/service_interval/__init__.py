"""What users see of the service-interval kind."""
