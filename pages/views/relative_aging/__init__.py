"""Kayid and Alanazi: the failure rate ratio and its classes."""
