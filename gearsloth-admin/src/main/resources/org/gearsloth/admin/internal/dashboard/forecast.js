// A chart of what falls due when, with each run of a series.

import {barChart, onRange} from './bars.js';
import {byId, fill} from './dom.js';
import {counted, number, sum} from './format.js';

const RANGES = {
  hour: {name: 'hour', minutes: 2, bars: 30, barsPerLabel: 10, unit: 'min', unitMinutes: 1},
  day: {name: '24 hours', minutes: 60, bars: 24, barsPerLabel: 6, unit: 'h', unitMinutes: 60},
  month: {name: '30 days', minutes: 1440, bars: 30, barsPerLabel: 10, unit: 'd', unitMinutes: 1440},
};

let range = RANGES.day;
let shown = null;

onRange(byId('ranges'), name => {
  range = RANGES[name];
  if (shown) showForecast(shown);
});

export function showForecast(outlook) {
  shown = outlook;
  const bars = Array.from({length: range.bars}, (_, bar) =>
    outlook.stretches.filter(stretch => Math.ceil(stretch.minutes / range.minutes) === bar + 1))
    .map(stretches => ({count: sum(stretches, 'count'), paused: sum(stretches, 'paused')}));
  const peak = bars.reduce((most, bar) => bar.count > most.count ? bar : most);
  const summary = `${counted(sum(bars, 'count'), 'task')} in the next ${range.name}${held(sum(bars, 'paused'))}`;
  fill(byId('chart-summary'), summary);
  fill(byId('chart'), barChart(
    peak.count ? `${summary}. The most: ${describe(peak, bars.indexOf(peak))}` : summary,
    bars.map((bar, index) => ({title: describe(bar, index), parts: [['', bar.count - bar.paused], ['paused', bar.paused]]})),
    Array.from({length: range.bars / range.barsPerLabel + 1}, (_, i) => i * range.barsPerLabel)
      .map(bar => [bar / range.bars, bar === 0 ? 'now' : `+${units(bar)} ${range.unit}`])));
}

const held = paused => paused ? `, ${number(paused)} of them paused` : '';
const describe = ({count, paused}, index) =>
  `${counted(count, 'task')} due in ${units(index)}–${units(index + 1)} ${range.unit}${held(paused)}`;
const units = bars => bars * range.minutes / range.unitMinutes;
