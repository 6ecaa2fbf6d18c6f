"""The layers that a row's glass cells describe, as changes to the base case."""
