"""Tables, in three stages: ``cells``; a ``guess`` at each column's role; and a ``build`` that obeys it."""
