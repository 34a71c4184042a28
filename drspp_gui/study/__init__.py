"""The paper's computational study, on simulated networks."""
