// The context keys by which package.json hides the commands that have nothing to work on.
import type { Services } from './services.js';
import { setContext } from './ui.js';

export function activate({ model, own }: Services): void {
  const updateBuilds = async (): Promise<void> => {
    setContext('hasPrevious', model.shown?.build.hasPrevious === true);
    setContext('hasSeveralBuilds', (await model.core.builds()).length > 1);
    setContext('hasMissingSource', (await model.core.missingSources()).length > 0);
  };
  own(
    model.onDidChangeShown(() => model.inBackground(updateBuilds())),
    model.onDidChangeConfigs(() => {
      const programs = model.configs.flatMap((config) => config.programs);
      setContext(
        'canFetch',
        programs.some(({ fetch }) => fetch.length > 0),
      );
    }),
  );
}
