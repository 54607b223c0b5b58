core_sources += files(
  'bins.c',
  'bound_list.c',
  'concerns.c',
  'document.c',
  'inputs.c',
  'recipe.c',
  'recipe_types.c',
  'setting_types.c',
  'settings.c',
)
