"""Measure next: where would more observations lower the guarantee most?"""
