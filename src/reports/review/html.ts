// One page that needs no other file: the changes, the findings to act on, and then the rest.
import { isActionable } from '../../findings/model.js';
import { buildLabel } from '../../remarks/builds.js';
import { describeProblem } from '../../remarks/model.js';
import { escapeHtml } from '../../support/escape.js';
import { excerptOf } from '../excerpt.js';
import { hotLoopsHtml } from '../hot-loops.js';
import { changesHtml } from '../html/changes.js';
import { htmlNotice, htmlPage } from '../html/page.js';
import { slowdownHtml } from '../slowdown.js';
import { findingHtml } from './finding-html.js';
import {
  type Review,
  type Section,
  excerptLines,
  pathFrom,
  placeFrom,
  sideNames,
  summaryOf,
  toActOn,
} from './section.js';

const mostOpen = 3;

export async function htmlReport({ sections, root }: Review): Promise<string> {
  const labels = sections.map(({ analysis }) => buildLabel(analysis.build));
  const links = labels.map((label, index) => `<a href="#build-${index}">${escapeHtml(label)}</a>`);
  const body = [
    `<header><b>FAROS</b><nav>${links.length > 1 ? links.join('') : ''}</nav>`,
    '<input type="search" placeholder="Filter findings" aria-label="Filter findings"></header>',
  ];
  for (const [index, section] of sections.entries()) {
    body.push(`<section id="build-${index}">${await sectionHtml(section, root)}</section>`);
  }
  const title = `FAROS: ${labels.join(', ')}`;
  return htmlPage({
    title,
    body: body.join('\n'),
    styles: ['findings.css'],
    scripts: ['findings.js'],
  });
}

async function sectionHtml(section: Section, root: string): Promise<string> {
  const { analysis, findings, changes, slowdown } = section;
  const parts = [
    `<h1>${escapeHtml(buildLabel(analysis.build))}</h1><p class="quiet">${summaryOf(section)}</p>`,
    ...analysis.problems.map((problem) =>
      htmlNotice(describeProblem({ ...problem, path: pathFrom(root, problem.path) })),
    ),
    slowdown ? slowdownHtml(slowdown, (file) => pathFrom(root, file)) : '',
    changes
      ? changesHtml(
          changes,
          sideNames,
          (place) => escapeHtml(placeFrom(root, place)),
          section.sameness,
        )
      : '',
    analysis.times ? hotLoopsHtml(findings, analysis.times, (at) => placeFrom(root, at)) : '',
  ];
  const rest = findings.filter((finding) => !isActionable(finding));
  const groups = {
    'To act on': toActOn(section),
    Applied: rest.filter(({ verdict }) => verdict === 'applied'),
    'Hot, with no remark': rest.filter(({ level }) => level === 'hot'),
    'Less likely to matter': rest.filter((f) => f.verdict !== 'applied' && f.level !== 'hot'),
  };
  for (const [title, group] of Object.entries(groups)) {
    if (group.length === 0) continue;
    parts.push(
      `<div class="group"><h2>${title} <output class="quiet">${group.length}</output></h2>`,
    );
    for (const [index, finding] of group.entries()) {
      const excerpt = await excerptOf(finding, analysis, excerptLines);
      parts.push(findingHtml(finding, excerpt, root, isActionable(finding) && index < mostOpen));
    }
    parts.push('</div>');
  }
  return parts.join('\n');
}
