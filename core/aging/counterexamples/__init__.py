"""Which operation keeps which aging class: the theorems, and a search for counterexamples."""
