program_sources += files(
  'commands.c',
  'explain.c',
  'help.c',
  'init.c',
  'inspect.c',
  'options.c',
  'report.c',
  'report_fields.c',
  'simulate.c',
  'solve.c',
  'what_if.c',
)
