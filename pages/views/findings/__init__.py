"""The few things worth knowing about a data set. `plan` chooses the questions, and each other
file answers one."""
