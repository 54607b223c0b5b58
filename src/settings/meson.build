core_sources += files(
  'bound_list.c',
  'inputs.c',
  'settings.c',
)
