// Builds a program's executable from edited texts and extra flags, and writes none of the user's files.
import { constants, existsSync } from 'node:fs';
import { copyFile, cp, mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import type { Context } from '../../process/context.js';
import { unique } from '../../support/collections.js';
import { Failure } from '../../support/errors.js';
import { throwIfFull } from '../../support/scratch.js';
import { readSteps, recordPathOf, type Step } from '../../toolchain/record/model.js';
import { linkerOf } from '../../toolchain/replay/link.js';
import { CannotReplay, type Variation, type Rebuilt } from '../../toolchain/replay/model.js';
import { ObjectStore } from '../../toolchain/replay/objects.js';
import { planOf, unitsIn, type Plan } from '../../toolchain/replay/plan.js';
import { withBuildDir } from '../build/build.js';
import type { Build, Program } from '../config/model.js';
import { buildPaths, programPaths } from '../paths.js';
import { buildInCopy } from './copy.js';

/**
 * Repeats a build's recorded compiles and links in `scratch`, or else runs its commands in a copy.
 * It keeps its objects, so each further executable costs only what differs. The user's sources are
 * taken not to variation meanwhile, and `scratch` must last as long as the executables are run.
 */
export class Rebuilder {
  private replayer?: { plan: Plan; store: ObjectStore };
  /** Why the record does not serve, once that is known. */
  private obstacle?: string;

  constructor(
    private readonly subject: { program: Program; build: Build },
    private readonly scratch: string,
    private readonly context: Context,
  ) {}

  /** Fills `folder` as the build's own folder in bin/ is filled. Throws a `Failure` with the reason. */
  build(variation: Variation, folder: string): Promise<Rebuilt> {
    return this.make(variation, folder).catch(async (error: unknown) => {
      await this.throwIfFull(error, folder);
      throw error;
    });
  }

  /** A full disk is no fault of a variation, or of the record. */
  private throwIfFull(error: unknown, folder: string): Promise<void> {
    return throwIfFull(error, [os.tmpdir(), path.dirname(folder)]);
  }

  private async make(variation: Variation, folder: string): Promise<Rebuilt> {
    const { program, build } = this.subject;
    const paths = buildPaths(this.context.root, program, build.name);
    const steps = await readSteps(recordPathOf(paths));
    const executable = path.join(folder, program.bin);
    await mkdir(this.scratch, { recursive: true });
    let rebuilt: Rebuilt | undefined;
    if (this.obstacle === undefined) {
      try {
        rebuilt = {
          executable,
          method: 'replay',
          compiled: await this.replay(steps, variation, folder),
        };
      } catch (error) {
        await this.throwIfFull(error, folder);
        // If the program fails unchanged, the fault is the record's.
        const isUnchanged =
          !variation.edits?.size && !variation.flags && !variation.linkInputs?.length;
        if (error instanceof CannotReplay) this.obstacle = error.message;
        else if (error instanceof Failure && isUnchanged)
          this.obstacle = `one of them failed. ${error.message}`;
        else throw error;
        this.context.warn(
          `${this.name} is built in a copy. Its commands cannot be repeated one by one, since ${this.obstacle}.`,
        );
      }
    }
    rebuilt ??= {
      executable,
      method: 'copy',
      compiled: await this.inCopy(steps, variation, folder),
    };
    await copyInputs(paths.bin, folder);
    return rebuilt;
  }

  private get name(): string {
    return `${this.subject.program.name} · ${this.subject.build.name}`;
  }

  private async replay(steps: Step[], variation: Variation, folder: string): Promise<string[]> {
    const { scratch, context } = this;
    const { program } = this.subject;
    const { buildDir } = programPaths(context.root, program);
    if (!this.replayer) {
      const plan = planOf(steps, buildDir, program.copy);
      this.replayer = { plan, store: new ObjectStore(plan.units, scratch, context) };
    }
    const { plan, store } = this.replayer;
    const units = unique([...plan.targets.values()].flatMap((target) => unitsIn(target)));
    // A build of ours in that folder would replace the objects that are used as they are.
    return withBuildDir(buildDir, context, async () => {
      const { objects, compiled } = await store.objectsFor(units, variation);
      const link = linkerOf(
        objects,
        variation,
        await mkdtemp(path.join(scratch, 'products-')),
        context,
      );
      for (const [name, target] of plan.targets) {
        const file = path.join(folder, name);
        await mkdir(path.dirname(file), { recursive: true });
        await rm(file, { force: true });
        await copyFile(await link(target), file);
      }
      return compiled;
    });
  }

  private async inCopy(steps: Step[], variation: Variation, folder: string): Promise<string[]> {
    try {
      return await buildInCopy(
        { ...this.subject, steps, variation, folder, scratch: this.scratch },
        this.context,
      );
    } catch (error) {
      if (!(error instanceof CannotReplay)) throw error;
      throw new Failure(
        `${this.name} cannot be built without touching your files. Its commands cannot be repeated one by one, since ${this.obstacle}. They cannot run in a copy, since ${error.message}.`,
      );
    }
  }
}

/** Adds what else lies beside the installed executable. It is copied, since a run may write to it. */
async function copyInputs(from: string, to: string): Promise<void> {
  for (const name of existsSync(from) ? await readdir(from) : []) {
    if (/^std(?:out|err)-.*\.txt$|^earlier$/.test(name)) continue;
    const options = { recursive: true, force: false, preserveTimestamps: true };
    await cp(path.join(from, name), path.join(to, name), {
      ...options,
      mode: constants.COPYFILE_FICLONE,
    });
  }
}
