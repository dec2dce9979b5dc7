"""The largest stable matching by integer programming: the model, and a run of the HiGHS solver on it."""
