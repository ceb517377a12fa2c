// A bar chart of what falls due when.

import {byId, fill, svg} from './dom.js';
import {counted, shortNumber, sum} from './format.js';

const RANGES = {
  hour: {name: 'hour', minutes: 2, bars: 30, barsPerLabel: 10, unit: 'min', unitMinutes: 1},
  day: {name: '24 hours', minutes: 60, bars: 24, barsPerLabel: 6, unit: 'h', unitMinutes: 60},
  month: {name: '30 days', minutes: 1440, bars: 30, barsPerLabel: 10, unit: 'd', unitMinutes: 1440},
};

let range = RANGES.day;
let shown = null;

for (const button of byId('ranges').children) {
  button.onclick = () => {
    range = RANGES[button.value];
    [...byId('ranges').children].forEach(other => other.setAttribute('aria-pressed', other === button));
    if (shown) showChart(shown);
  };
}

export function showChart(outlook) {
  shown = outlook;
  const counts = Array.from({length: range.bars}, (_, bar) =>
    sum(outlook.stretches.filter(stretch => Math.ceil(stretch.minutes / range.minutes) === bar + 1), 'count'));
  const peak = Math.max(...counts);
  const top = roundUp(peak);
  const summary = `${counted(counts.reduce((a, b) => a + b), 'task')} in the next ${range.name}`;
  const label = peak ? `${summary}. The most: ${describe(peak, counts.indexOf(peak))}` : summary;
  fill(byId('chart-summary'), summary);
  fill(byId('chart'), svg('svg', {role: 'img', 'aria-label': label},
    [0, 0.5, 1].map(share => gridLine(share, top)),
    counts.map((count, index) => bar(count, index, top)),
    Array.from({length: range.bars / range.barsPerLabel + 1}, (_, i) => timeLabel(i * range.barsPerLabel))));
}

function gridLine(share, top) {
  const y = percent(1 - share);
  return [
    svg('line', {x1: 0, x2: '100%', y1: y, y2: y}),
    svg('text', {x: -8, y, dy: 4, 'text-anchor': 'end'}, shortNumber(top * share)),
  ];
}

function bar(count, index, top) {
  // A few tasks beside a great many must still show.
  const height = count && Math.max(count / top, 0.015);
  return svg('g', {},
    svg('title', {}, describe(count, index)),
    svg('rect', {class: 'reach', x: percent(index / range.bars), width: percent(1 / range.bars), height: '100%'}),
    svg('rect', {
      class: 'bar',
      rx: 2,
      x: percent((index + 0.1) / range.bars),
      width: percent(0.8 / range.bars),
      y: percent(1 - height),
      height: percent(height),
    }));
}

function timeLabel(index) {
  const anchor = index === 0 ? 'start' : index === range.bars ? 'end' : 'middle';
  return svg('text', {x: percent(index / range.bars), y: '100%', dy: 16, 'text-anchor': anchor},
    index === 0 ? 'now' : `+${units(index)} ${range.unit}`);
}

// A round top for the axis, whose half is a whole number too.
function roundUp(count) {
  const power = 10 ** Math.floor(Math.log10(Math.max(count, 1)));
  return [1, 1.2, 1.6, 2, 3, 4, 6, 8, 10].map(step => step * power).find(top => top >= count && top % 2 === 0);
}

const describe = (count, index) => `${counted(count, 'task')} due in ${units(index)}–${units(index + 1)} ${range.unit}`;
const units = bars => bars * range.minutes / range.unitMinutes;
const percent = share => `${share * 100}%`;
