"""Every byte that comes in: documents, tables, records and fault trees."""
