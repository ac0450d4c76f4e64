"""What the pages share: the shell, controls, charts and wording."""
