core_sources += files(
  'fields.c',
  'layout.c',
  'moment.c',
  'records.c',
  'roles.c',
  'source.c',
  'stream.c',
  'table.c',
)
