# Generated routes of vehicles, of which each customer needs exactly one: set partitioning with a wide LP gap.
#
# Written by `make conf` from crewlab.instances.matrices.Routes.

name: routes
# the rows, up to 2,000.
customers: 50
# a vehicle holds the demand of about so many customers.
stops: 10
# the columns are the routes of so many random greedy solutions.
plans: 500
# of the customers' places and demands, and of the plans.
seed: 0
