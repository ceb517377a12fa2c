// The Previous and Next buttons of a list, which is read from a place onward. The page is part of the address, and the
// way to it is in the browser's history, so both outlast a reload and Back.

import {byId} from './dom.js';
import {go, here} from './place.js';

// For each earlier page, where it started and the ids that it showed.
const trail = () => history.state?.trail ?? [];

export const pageStart = () => here().after ?? '';

export const pageNumber = () => pageStart() ? Number(here().page) || 2 : 1;

// A task that is sent moves to a later place in the list, where it must not be shown again.
export const shownEarlier = () => new Set(trail().flatMap(page => page.ids));

// Returns a function that is told where the next page starts, if there is one, and which ids this page shows.
export function pager(prefix) {
  const [previous, next] = ['previous', 'next'].map(name => byId(prefix + name));
  let following = null;
  let shown = [];

  const turn = (after, page, pages) => go({...here(), after, page: after && page}, {state: {trail: pages}});
  previous.onclick = () => pageStart() && turn(trail().at(-1)?.after, pageNumber() - 1, trail().slice(0, -1));
  next.onclick = () => following && turn(following, pageNumber() + 1, [...trail(), {after: pageStart(), ids: shown}]);

  return (start, ids = []) => {
    [following, shown] = [start, ids];
    previous.setAttribute('aria-disabled', !pageStart());
    next.setAttribute('aria-disabled', !following);
  };
}
