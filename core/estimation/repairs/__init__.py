"""Estimates from histories of repair. The system, not the repair, is the thing sampled."""
