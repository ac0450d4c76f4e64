"""From how it ages to what to do: replacement, burn-in, forecasts and test plans."""
