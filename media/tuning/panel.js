/* global acquireVsCodeApi */
const editor = acquireVsCodeApi();

const tickedIn = (article) =>
  [...article.querySelectorAll('[name=fix]:checked')].map(({ value }) => Number(value));

document.addEventListener('click', (event) => {
  const control = event.target.closest('[data-action]');
  if (!control) return;
  event.preventDefault();
  const article = control.closest('article');
  editor.postMessage({
    action: control.dataset.action,
    index: Number(control.dataset.index),
    program: Number(article.dataset.program),
    ticked: tickedIn(article),
    addsFlags: article.querySelector('[name=flags]:checked') !== null,
    addsExpectations: article.querySelector('[name=expect]:checked') !== null,
  });
});

document.addEventListener('change', ({ target }) => {
  const article = target.closest('article');
  const boxes = [...article.querySelectorAll('[name=fix], [name=flags]')];
  const { length } = boxes.filter(({ checked }) => checked);
  article.querySelector('[data-action=apply]').disabled = length === 0;
  article.querySelector('[data-when=partial]').hidden = length === 0 || length === boxes.length;
});

window.addEventListener('message', ({ data: { program, status } }) => {
  const line = document.querySelectorAll('article')[program]?.querySelector('[role=status]');
  if (line) line.textContent = status;
});
