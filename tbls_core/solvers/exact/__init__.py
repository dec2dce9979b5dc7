"""Proofs: shorter lists, an integer model of them, and the HiGHS solver in a process of its own."""
