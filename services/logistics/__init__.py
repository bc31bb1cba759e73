"""A Logistics Center's own records: vendors, purchases, donations, movements and staffing."""
