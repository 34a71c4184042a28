"""Lanes: which are unreliable, and what should be allowed on each?"""
