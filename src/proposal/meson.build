core_sources += files(
  'ends.c',
  'outcomes.c',
  'proposal.c',
  'roles.c',
  'shapes.c',
  'states.c',
  'step.c',
  'survey.c',
  'writer.c',
)
