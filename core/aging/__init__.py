"""Aging functions, classes and orders, each written once against Lifetime."""
