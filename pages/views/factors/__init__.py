"""The views of the page Factors."""
