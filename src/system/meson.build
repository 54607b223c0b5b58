core_sources += files(
  'concerns.c',
  'count_writer.c',
  'notes.c',
  'system.c',
)
