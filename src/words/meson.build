core_sources += files(
  'describe.c',
  'describe_reading.c',
  'describe_replay.c',
  'describe_row.c',
)
