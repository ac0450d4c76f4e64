"""The estimators of the three papers. They need exact times."""
