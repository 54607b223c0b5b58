# a cliff walk, where the short path is the worse once delta is large
#
#   a1 a2 a3 a4 a5 a6 a7 a8    the long way: quick, but 1.5% of steps end in a crevasse
#   b1  x  x  x  x  x  x b8
#   c1 c2 c3 c4 c5 c6 c7 c8    the ridge: a step succeeds 4 times in 10, and 0.1% fall
#   d1  x  x  x  x  x  x d8    from d1 to d8
#
# Drift costs delta for each step of time, and it takes the mass from progress first. So it hurts
# the slow ridge most: the safest policy leaves it when delta passes about 0.02.
safemap: 1
name: Cliff walk
states: [a1..a8, b1..b8, c1..c8, d1..d8]
grid: {columns: 8}
unsafe: [b2..b7, d2..d7]
goal: d8
start: d1
actions: [north, east, south, west]
transitions: cliff-moves.csv
policy: safest
logs: cliff.csv
source: model
dynamics: stationary
bound: any-policy
horizon: 40
at_horizon: unsafe
from_start: true
delta: 0.01
threshold: 0.25
