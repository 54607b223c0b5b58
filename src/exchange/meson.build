core_sources += files(
  'chain.c',
  'drn_reader.c',
  'foreign.c',
  'import.c',
  'prism_reader.c',
  'svg.c',
  'tables.c',
)
