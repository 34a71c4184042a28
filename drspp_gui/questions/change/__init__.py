"""Change: which lanes are slower or quicker than before, and since when?"""
