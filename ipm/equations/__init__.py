"""The equations whose central path a method follows: the LP's own, or those of an embedding."""
