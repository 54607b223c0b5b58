support = declare_dependency(
  link_with: static_library('support', 'support/fixture.c', dependencies: core),
  include_directories: include_directories('support'),
  dependencies: core,
)

executable('bench_solver', 'bench/solver.c', dependencies: support)
executable('bench_csv', 'bench/csv_pass.c', dependencies: core)
