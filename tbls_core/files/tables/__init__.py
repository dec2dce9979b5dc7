"""Tables of any origin: ``cells`` and ``workbook`` read them as text, and ``layouts`` says what they may mean."""
