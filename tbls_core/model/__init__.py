"""What an instance and a matching are: the lists, the independent checker, the measures and the generator."""
