core_sources += files(
  'describe.c',
  'describe_edits.c',
  'describe_episodes.c',
  'describe_left_work.c',
  'describe_reading.c',
  'describe_replay.c',
  'describe_row.c',
  'sentence.c',
  'time_unit.c',
  'way_out.c',
)
