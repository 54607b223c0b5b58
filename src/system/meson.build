core_sources += files(
  'concerns.c',
  'count_writer.c',
  'hidden_system.c',
  'notes.c',
  'system.c',
)
