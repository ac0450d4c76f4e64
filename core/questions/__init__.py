"""The findings: `plan` chooses the questions for a data set, and other files answer them."""
