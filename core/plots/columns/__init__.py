"""What the columns of a crew's table mean: which plot a row is in, where its shrub is, and how large.

Read `names.py` first. Each of the others takes the `Roles` of `core/tables/roles.py`.
"""
