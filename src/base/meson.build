core_sources += files(
  'error.c',
  'key_index.c',
  'memory.c',
  'names.c',
  'number.c',
  'output_file.c',
  'path.c',
  'random.c',
  'text.c',
  'threads.c',
  'unicode.c',
)
