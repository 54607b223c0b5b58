program_sources += files(
  'canvas.c',
  'list.c',
  'plot.c',
  'prompt.c',
  'row_sort.c',
  'terminal.c',
  'theme.c',
  'tiles.c',
)
