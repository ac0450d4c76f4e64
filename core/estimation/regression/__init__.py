"""Lives that depend on factors: Cox's model, accelerated failure time, and stress."""
