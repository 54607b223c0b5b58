support = declare_dependency(
  link_with: static_library('support', 'support/fixture.c', 'support/random_model.c', dependencies: core),
  include_directories: include_directories('support'),
  dependencies: core,
)

units = [
  'backup', 'base', 'bounds', 'cases', 'edits', 'episodes', 'guarantees', 'hard_models',
  'large_tables', 'model_parts', 'records', 'shortcuts', 'solver', 'threads', 'unbounded',
]
foreach name : units
  test(name, executable('unit_' + name, 'unit' / name + '.c', dependencies: [support, cmocka]), timeout: 300)
endforeach

# Without libFuzzer, a fuzz target replays the files that it is given.
foreach name : ['model', 'log', 'foreign']
  executable(
    'fuzz_' + name, 'fuzz' / name + '.c', 'fuzz/exercise.c', get_option('fuzz') ? [] : 'fuzz/replay.c',
    dependencies: [support, dependency('libarchive')],
    link_args: get_option('fuzz') ? '-fsanitize=fuzzer' : [],
  )
endforeach

executable('bench_solver', 'bench/solver.c', dependencies: support)
executable('bench_csv', 'bench/csv_pass.c', dependencies: core)

# It replaces the allocator, as the sanitizers do.
if get_option('b_sanitize') == 'none' and cc.has_function('_dl_find_object')
  shared_module('scarcity', 'support/scarcity.c', c_args: '-U_FILE_OFFSET_BITS')
endif
