"""Review: did we keep our promises, and what should we promise instead?"""
