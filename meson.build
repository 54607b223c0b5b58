project(
  'safemap', 'c',
  version: '0.1.0',
  meson_version: '>= 0.60',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release'],
)

cc = meson.get_compiler('c')
# macOS and the BSDs declare everything unless a standard is named, and then hide what it lacks, such
# as SIGWINCH. Their curses.h needs to be asked for wide characters, and macOS's math.h for lgamma_r.
if host_machine.system() in ['darwin', 'freebsd', 'netbsd', 'openbsd', 'dragonfly']
  features = ['-DNCURSES_WIDECHAR=1', '-D_REENTRANT']
else
  features = ['-D_XOPEN_SOURCE=700', '-D_DEFAULT_SOURCE']
endif
add_project_arguments(
  features, '-D_FILE_OFFSET_BITS=64',
  '-DSAFEMAP_VERSION="@0@"'.format(meson.project_version()),
  # No fused multiply-adds: results are then the same on every processor.
  cc.get_supported_arguments('-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math', '-fopenmp-simd'),
  language: 'c',
)
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
  add_project_link_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif
strict = cc.get_supported_arguments(
  '-Wconversion', '-Wshadow', '-Wformat=2', '-Wno-format-nonliteral', '-Wstrict-prototypes',
  '-Wmissing-prototypes', '-Wvla', '-Wundef', '-Wno-unknown-pragmas',
)
# An enum names most whole constants here, and each is exact as a double. GCC has no such warning.
strict += cc.get_supported_arguments('-Wno-enum-float-conversion')

glpk = cc.find_library('glpk', has_headers: 'glpk.h', required: get_option('glpk'))
configure_file(output: 'build_options.h', configuration: {'HAVE_GLPK': glpk.found()})
core_dependencies = [
  cc.find_library('csv', has_headers: 'csv.h'),
  cc.find_library('m', required: false),
  dependency('yaml-0.1'),
  dependency('libutf8proc'),
  dependency('sqlite3'),
  dependency('yajl'),
  dependency('zlib'),
  # It is loaded when an archive is met, so only its headers are taken.
  dependency('libarchive').partial_dependency(compile_args: true, includes: true),
  cc.find_library('dl', required: false),
  dependency('iconv'),
  dependency('threads'),
  glpk,
]
# Its flags would lower _XOPEN_SOURCE, so only its folders and libraries are taken.
ncurses = dependency('ncursesw').partial_dependency(includes: true, link_args: true, links: true)
headers = include_directories('include')

subdir('data')
subdir('src')

core = declare_dependency(
  link_with: static_library(
    'safemap', core_sources, builtin_files,
    c_args: strict,
    include_directories: headers,
    dependencies: core_dependencies,
  ),
  include_directories: headers,
  dependencies: core_dependencies,
)

safemap = executable(
  'safemap', program_sources,
  c_args: strict,
  dependencies: [core, ncurses],
  install: true,
)

install_data('data/completions/safemap.bash', rename: 'safemap', install_dir: get_option('datadir') / 'bash-completion/completions')
install_data('data/completions/_safemap', install_dir: get_option('datadir') / 'zsh/site-functions')
install_subdir('docs', exclude_files: 'safemap.1', strip_directory: true, install_dir: get_option('datadir') / 'doc/safemap')
install_man('docs/safemap.1')

cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('tests')
endif
