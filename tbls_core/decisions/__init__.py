"""An organiser's work as a history of decisions, from which the instance and the allocation are computed."""
