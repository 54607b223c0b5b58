# A folder uses only those above it, and the shell, which is listed here, uses them all.
subdir('widgets')
subdir('shared')
subdir('views')

program_sources += files(
  'certificate.c',
  'commands.c',
  'completion.c',
  'events.c',
  'exporting.c',
  'facts.c',
  'header.c',
  'help.c',
  'input.c',
  'keys.c',
  'lesson_panel.c',
  'lesson_progress.c',
  'live_line.c',
  'notes.c',
  'recovery.c',
  'screen.c',
  'settings_line.c',
  'shell.c',
  'stepping.c',
  'tui.c',
  'verdict_lines.c',
)
