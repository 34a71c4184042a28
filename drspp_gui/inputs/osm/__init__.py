"""OpenStreetMap extracts as networks: `extract` reads, `tags` judges, and `network` builds."""
