"""Curves that assume no family: Kaplan-Meier, Turnbull and the kernel."""
