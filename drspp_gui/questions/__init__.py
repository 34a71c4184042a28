"""What an analyst asks after the first answer: one module a question."""
