"""The default estimate of the hazard: a penalised spline."""
