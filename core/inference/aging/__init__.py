"""Tests and evidence on how one sample ages."""
