# a fleet of pumps, from raw weekly readings of two sensors
#
# The readings are simulated. The recipe under `logs` turns them into states, steps and failures.
safemap: 1
name: Pump fleet
logs:
  - file: fleet.csv
    columns: {episode: pump, order: timestamp, state: [temp, vibration], action: action}
    bins: {temp: [60, 75], vibration: [3, 5, 7]}
    unsafe_when: status = 'TRIP'
    every: 1 week
start: logged
from_start: true
dynamics: stationary
bound: replay
horizon: 8
delta: 0.005
threshold: 0.2
