"""Homework: a class list becomes a sheet for each student and a key, and the key turns their answers into marks."""
