"""Scenarios: which route is best in each, and which one is safest over all of them?"""
