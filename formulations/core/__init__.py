"""What instances are made of: fields, records, errors, limits and spaces."""
