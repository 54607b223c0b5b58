examples = [
  'examples/paper.yaml', 'examples/paper.csv',
  'examples/tiny.yaml', 'examples/tiny.csv',
  'examples/cliff.yaml', 'examples/cliff-moves.csv', 'examples/cliff.csv',
  'examples/wear.yaml', 'examples/wear.csv',
  'examples/fleet.yaml', 'examples/fleet.csv',
]
lessons = ['lessons/method.yaml', 'lessons/few-flights.yaml', 'lessons/few-flights.csv']
styles = ['report.css']

builtin_files = custom_target(
  'builtin_files',
  output: 'builtin_files.c',
  depend_files: files(examples + lessons + styles),
  command: [executable('embed', 'embed.c', native: true), '@OUTPUT@', meson.current_source_dir(), examples, lessons, styles],
)

shared = get_option('datadir') / 'safemap'
install_data(examples, install_dir: shared / 'examples')
install_data(lessons, install_dir: shared / 'lessons')
install_data('model.schema.json', install_dir: shared)
