program_sources += files(
  'canvas.c',
  'list.c',
  'plot.c',
  'prompt.c',
  'terminal.c',
  'theme.c',
  'tiles.c',
)
