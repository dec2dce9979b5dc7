"""What Results offers for download: the report, the workbook, the CSV and the notices."""
