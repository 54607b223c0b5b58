core_sources += files(
  'checker_file.c',
  'lines.c',
)
