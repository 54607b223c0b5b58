core_sources += files(
  'count_writer.c',
  'system.c',
  'warnings.c',
)
