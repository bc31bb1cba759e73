"""A Logistics Center's own records: vendors, purchases, commodities, donations and staffing."""
