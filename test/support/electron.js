import path from 'node:path';

/** With this in its environment, each start of the command is marked as Electron marks it. */
export const electronPreload = {
  NODE_OPTIONS: `--require ${JSON.stringify(path.join(import.meta.dirname, 'electron-preload.cjs'))}`,
};

/** The environment in which desktop VS Code starts the command. */
export const onElectron = { ...electronPreload, ELECTRON_RUN_AS_NODE: '1' };
