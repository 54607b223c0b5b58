core_sources += files(
  'state_notes.c',
  'state_variables.c',
  'valuations.c',
)
