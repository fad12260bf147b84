"""Newton systems: their reduced forms, the back ends that factorise them, and refinement."""
