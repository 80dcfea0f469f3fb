"""When an incident began and what was hit: in a whole record, and in rows as they come."""
