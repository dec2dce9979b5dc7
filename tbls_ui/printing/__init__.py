"""HTML made by Python, for paper and for pages alike."""
