// Stands in for `node:child_process` in commander, which loads it at every start and needs it only
// for subcommands that are programs of their own.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would load it at once
exports.spawn = (...args) => require('node:child_process').spawn(...args);
