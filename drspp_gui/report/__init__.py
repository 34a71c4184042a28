"""From results to tables and figures, and from those to text, JSON, workbooks and PDF."""
