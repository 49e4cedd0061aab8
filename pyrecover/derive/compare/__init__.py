"""The last rung: is the goal the same in any two models with the same data?"""
