"""The start page: how one subject ages."""
