import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith } from '../support/cli.js';
import { openWorkbench } from '../support/editor/index.js';

/** The program waits for as long as the file `hold` exists. */
const sourceWith = (hold) => `module grid
contains
  subroutine relax(a, b, n)
    integer :: n, i, j
    real :: a(n, n), b(n, n)
    do i = 1, n
      do j = 2, n
        a(i, j) = 0.5 * a(i, j - 1) + b(i, j)
      end do
    end do
  end subroutine
end module
program heat
  use grid
  real, allocatable :: a(:, :), b(:, :)
  character(20) :: word
  integer :: steps, k, ticks
  logical :: held
  do
    inquire(file='${hold}', exist=held)
    if (.not. held) exit
    call sleep(1)
  end do
  steps = 1000000000
  call get_command_argument(1, word)
  if (word == '-h') print *, '-t STEPS   the number of time steps'
  if (word == '-t') then
    call get_command_argument(2, word)
    read (word, *) steps
  end if
  allocate(a(512, 512), b(512, 512), source=1.0)
  !$omp parallel
  !$omp end parallel
  do k = 1, steps
    call relax(a, b, 512)
  end do
  call system_clock(ticks)
  print *, 'sum', sum(a)
  print *, 'score', ticks
end
`;
const task = { type: 'faros', label: 'my tuning', action: 'tune', allow: ['native'], budget: 60 };

describe('tuning a Fortran program that has no config, in the workbench', () => {
  let folder, hold, workbench, page;
  const textOf = (name) => readFileSync(path.join(folder, name), 'utf8');
  const toast = (hasText) => page.locator('.notification-toast', { hasText });
  const question = (text) => page.locator(`.quick-input-widget input[placeholder*="${text}"]`);

  before(async () => {
    hold = path.join(folderWith(), 'hold');
    folder = folderWith({
      'heat.f90': sourceWith(hold),
      '.vscode/tasks.json': JSON.stringify({ version: '2.0.0', tasks: [task] }),
    });
    workbench = await openWorkbench({ folder, viewport: { width: 1500, height: 950 } });
    page = workbench.page;
  });
  after(() => workbench?.close());

  it('creates the config, and asks again for arguments if the run is long', async () => {
    await workbench.runCommand('FAROS: Tune');
    await workbench.pick('gfortran');
    await workbench.pick('No arguments');
    await question('too long').waitFor();
    await workbench.pick('-t STEPS');
    await page.locator('.quick-input-widget', { hasText: 'run with these' }).waitFor();
    await question('too long').pressSequentially('200');
    await workbench.screenshot('first-tune-arguments');
    await page.keyboard.press('Enter');
    // On a busy machine even this run may be too long.
    const keep = page.getByRole('option', { name: 'Keep the arguments' });
    await page.addLocatorHandler(keep, () => keep.click());
    await toast(/Tuning heat · omp: /).waitFor();
    writeFileSync(hold, '');
    assert.match(textOf('faros.yaml'), /input: '-t 200'/);
  });

  it('says that a reload ended the tuning, and starts it again', async () => {
    await Promise.all([
      page.waitForEvent('load'),
      workbench.runCommand('Developer: Reload Window'),
    ]);
    const told = toast('window ended “Tuning heat · omp”');
    await told.waitFor();
    await workbench.screenshot('first-tune-reloaded');
    rmSync(hold);
    await told.getByRole('button', { name: 'Start Again' }).click();
    await toast(/Tuning heat · omp: /).waitFor();
  });

  it('applies the edit, although a printed number varies', async function () {
    this.timeout(400_000);
    await page.locator('.tab', { hasText: 'Tuned: heat' }).waitFor({ timeout: 320_000 });
    const result = await workbench.webview();
    assert.match(await result.locator('h1').innerText(), /runs [\d.]+× as fast$/);
    await result.getByRole('button', { name: 'Apply Ticked Edits' }).click();
    await result.getByText('Applied 1 edit to 1 file.').waitFor();
    assert.match(textOf('heat.f90'), /do j = 2, n\n +do i = 1, n/);
    await page.locator('.statusbar-item', { hasText: /Ln [67],/ }).waitFor();
    await workbench.label(/✓ vectorized/);
    await workbench.screenshot('first-tune-applied');
  });

  it('lists a tuning from tasks.json under Run Task', async () => {
    await workbench.runCommand('Tasks: Run Task');
    await page.locator('.quick-input-widget .monaco-list-row', { hasText: task.label }).waitFor();
    await page.keyboard.press('Escape');
  });
});
