core_sources += files('state_variables.c')
