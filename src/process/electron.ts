// Desktop VS Code has no Node of its own: the extension and the command run on Electron's binary.

export const isElectron = (): boolean => process.versions.electron !== undefined;

/** The words that start this Node again. Without the variable, Electron would open a window. */
export function nodeCommand(): string[] {
  return [...(isElectron() ? ['env', 'ELECTRON_RUN_AS_NODE=1'] : []), process.execPath];
}

/** What VS Code also keeps from its terminals. */
const EDITOR_VARIABLES = /^(?:ELECTRON_.+|VSCODE_(?!PORTABLE$).+|SNAP(?:_.*)?|GDK_PIXBUF_.+)$/;

/** Electron and VS Code's snap change some variables, and keep the user's values under these names. */
const SAVED_VARIABLES = /^(.+)_VSCODE_SNAP_ORIG$|^ORIGINAL_(XDG_CURRENT_DESKTOP)$/;

/** Undoes what the editor did to an environment, so that builds and runs behave as in a terminal. */
export function restoreUserEnvironment(env: NodeJS.ProcessEnv): void {
  for (const name of Object.keys(env)) if (EDITOR_VARIABLES.test(name)) delete env[name];
  for (const [name, value] of Object.entries(env)) {
    const [, bySnap, byElectron] = SAVED_VARIABLES.exec(name) ?? [];
    const original = bySnap ?? byElectron;
    if (original === undefined) continue;
    delete env[name];
    if (value) env[original] = value;
    else delete env[original];
  }
}

/**
 * Electron's threads share 4 GB of heap, and exhausting that ends every extension. A worker that
 * reaches a limit of its own ends alone, with an error that can be shown.
 */
export function workerLimits(): { maxOldGenerationSizeMb?: number } {
  return isElectron() ? { maxOldGenerationSizeMb: 2560 } : {};
}
