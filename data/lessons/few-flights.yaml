# The aircraft of the example tiny, known only through 30 simulated flights.
#
# The seed was chosen for a lucky log, in which 3 flights crash where about 5 would be usual:
#   safemap simulate --example tiny --delta 0 --episodes 30 --seed 8
safemap: 1
name: Thirty flights
states: [flying, crashed, landed]
unsafe: crashed
goal: landed
start: flying
logs: few-flights.csv
dynamics: stationary
horizon: 3
threshold: 0.15
