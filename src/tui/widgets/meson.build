program_sources += files(
  'canvas.c',
  'histogram.c',
  'list.c',
  'plot.c',
  'prompt.c',
  'terminal.c',
  'theme.c',
  'tiles.c',
)
