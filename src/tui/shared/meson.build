program_sources += files(
  'app.c',
  'cell_panel.c',
  'comparison.c',
  'edit_marks.c',
  'grid.c',
  'grid_draw.c',
  'list_box.c',
  'overlay.c',
  'tabs.c',
)
