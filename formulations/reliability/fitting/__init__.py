"""Lives and wear, estimated from observations by maximum likelihood."""
