core_sources = []
program_sources = files('main.c')

# A folder uses only those above it.
subdir('base')
subdir('table')
subdir('settings')
subdir('model')
subdir('logs')
subdir('system')
subdir('solver')
subdir('analysis')
subdir('exchange')
subdir('workspace')
subdir('cli')
subdir('tui')
