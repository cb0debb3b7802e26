/**
 * Turns one of V8's flags off, and gives the function that turns it on again. That is also done before
 * the command's bytecode is saved, since V8 takes only bytecode that was saved under its own flags.
 */
export async function turnOff(flag: string): Promise<() => void> {
  const { setFlagsFromString } = await import('node:v8');
  const undo = (): void => setFlagsFromString(`--${flag}`);
  setFlagsFromString(`--no-${flag}`);
  process.prependOnceListener('beforeExit', undo);
  return undo;
}
