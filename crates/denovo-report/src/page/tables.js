// The run's declared tables. A row comes as a list, and `run.tables` says what stands where and how it is shown.

const FORMATS = { number, money, share: percent };

const unpacked = (name, lines) => lines.map((line) => Object.fromEntries(run.tables[name].keys.map((key, at) => [key, line[at]])));
const cellsOf = (row, keys) => keys.map((key) => row[key]);

// `looks` has the look of some columns, by key.
const columnsOf = (name, keys, looks = {}) => keys.map((key) => {
  const { heading, type } = run.tables[name].columns.find((column) => column.key === key);
  return { title: heading, format: FORMATS[type], look: looks[key] };
});
