"""Running for many visitors: the launcher, their uploads, and limits on time and memory."""
