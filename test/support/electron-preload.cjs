// Makes Node look like desktop VS Code's binary to the command. See electron.js.
if (/faros\.cjs$/.test(process.argv[1] ?? '')) {
  if (!process.env.ELECTRON_RUN_AS_NODE) {
    console.error('Electron would open a window: ELECTRON_RUN_AS_NODE is not set.');
    process.exit(99);
  }
  Object.defineProperty(process.versions, 'electron', { value: '34.5.1', enumerable: true });
}
