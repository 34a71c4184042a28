"""From content to the terminal, a workbook, a PDF or a picture."""
