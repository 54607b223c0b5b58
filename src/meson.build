core_sources = []
program_sources = files('main.c')

# A folder uses only those above it.
subdir('base')
subdir('table')
subdir('settings')
subdir('model')
subdir('logs')
subdir('system')
subdir('proposal')
subdir('solver')
subdir('analysis')
subdir('exchange')
subdir('workspace')
subdir('words')
subdir('output')
subdir('cli')
subdir('tui')
