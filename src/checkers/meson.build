core_sources += files(
  'archive.c',
  'checker_file.c',
  'lines.c',
  'stated_size.c',
  'unpacker.c',
)
