"""How a table's keys are declared, read, converted to SI and checked. Knows no particular table."""
