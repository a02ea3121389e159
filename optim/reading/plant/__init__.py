"""What `optim plan` reads: a plant's log by type of part, its tables of costs and assets, and last week's plan."""
