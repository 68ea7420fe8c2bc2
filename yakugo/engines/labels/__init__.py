"""Common software labels, in their usual sense."""
