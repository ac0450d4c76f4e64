"""A lifetime or a data set under study, with one answer to each question about it."""
