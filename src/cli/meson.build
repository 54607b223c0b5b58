program_sources += files(
  'commands.c',
  'explain.c',
  'help.c',
  'inspect.c',
  'options.c',
  'report.c',
  'simulate.c',
  'solve.c',
  'what_if.c',
)
