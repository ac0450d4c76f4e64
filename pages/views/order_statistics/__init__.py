"""Kayid and Alanazi, section 3: systems with spare parts."""
