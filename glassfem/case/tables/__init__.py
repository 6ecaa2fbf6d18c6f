"""The tables of a case file: their keys, defaults and rules. glassfem.case.table says how to add one."""
