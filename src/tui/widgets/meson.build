program_sources += files(
  'canvas.c',
  'histogram.c',
  'list.c',
  'plot.c',
  'prompt.c',
  'row_sort.c',
  'terminal.c',
  'terminal_rescue.c',
  'theme.c',
  'tiles.c',
)
