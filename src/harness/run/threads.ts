import os from 'node:os';

/**
 * The threads that an OpenMP runtime is offered: OMP_NUM_THREADS, or else one for each processor.
 * Undefined if only the shell can tell, or if a launcher may bind the program to fewer processors.
 */
export function offeredThreads(command: string, env: NodeJS.ProcessEnv): number | undefined {
  const inCommand = [...command.matchAll(/\bOMP_NUM_THREADS=["']?([^\s"';]*)/g)].at(-1)?.[1];
  const setting = inCommand ?? env.OMP_NUM_THREADS;
  if (setting) return Number(/^(\d+)(?:,|$)/.exec(setting.trim())?.[1]) || undefined;
  const isLaunched = /\b(?:mpirun|mpiexec|[sj]s?run|aprun|flux|taskset|numactl)\b/.test(command);
  return isLaunched ? undefined : os.availableParallelism();
}
