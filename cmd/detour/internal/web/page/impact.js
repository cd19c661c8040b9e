// The failures view: who is cut off, which routes get longer, and how full the links are.

import {ask} from './api.js';
import {changes, failAction, hasFailed, isChanged, withFailure} from './changes.js';
import {byId, count, figure, grouped, html, show, working} from './dom.js';
import {lighting} from './gestures.js';
import {change, state, toggle} from './state.js';
import {table} from './table.js';

const mostNames = 30;

export function impactView(graph, map, frameNext) {
  let loadOf = new Map();
  byId('loads').addEventListener('change', event => change({loads: event.target.value === 'before' ? 'before' : ''}));

  function outcome(impact) {
    if (!isChanged()) {
      return [html('p', {class: 'hint'}, 'Click a link or a router to see what its failure breaks.'),
        html('button', {onclick: () => change({view: 'overview'})}, 'Or start from the worst')];
    }
    const listed = (id, title, names) => names.length > 0 && html('p', {id, class: 'notice cut'},
      `${title}: ${names.slice(0, mostNames).join(', ')}`, names.length > mostNames && ` and ${grouped(names.length - mostNames)} more`);
    return [
      html('div', {class: 'figures'},
        figure('pairs-cut-off', 'Pairs cut off', grouped(impact.pairs_cut_off), impact.pairs_cut_off > 0 ? 'bad' : ''),
        impact.pairs_partly_cut_off > 0 && figure('pairs-partly-cut-off', 'In part', grouped(impact.pairs_partly_cut_off), 'bad'),
        figure('pairs-longer', 'Longer', grouped(impact.pairs_lengthened)),
        impact.pairs_shortened > 0 && figure('pairs-shorter', 'Shorter', grouped(impact.pairs_shortened))),
      html('p', {class: 'hint'}, 'A pair is a route from one working router to another, so each way counts.',
        impact.sampled > 0 && ` These are the routes to a sample of ${count(impact.sampled, 'router')}, and prefixes are not checked.`),
      listed('cut-off', 'Cut off', impact.cut_off),
      listed('prefixes-cut-off', 'Prefixes cut off', impact.prefixes_cut_off),
      impact.lost_text && html('p', {class: 'notice cut'}, `Traffic lost: ${impact.lost_text}`, state['fail-node'].length > 0 && ', with that of the failed routers'),
    ];
  }

  const busiest = impact => table({id: 'busiest', title: 'Busiest links', headings: isChanged() ? ['Link', 'Before', 'After'] : ['Link', 'Now']}, impact.loads, load => {
    const link = graph.linkNamed.get(load.link);
    return {
      cells: [load.link, ...load.texts.slice(isChanged() ? 0 : 1)], action: 'Fail this link',
      listeners: {onclick: () => change(withFailure(link)), class: load.utilisation > 1 ? 'bad' : '', ...lighting(map, link)},
    };
  });

  const longer = impact => table({id: 'longer', title: 'Routes that grow most', hint: `By ${graph.costName}. Click one to see it.`, headings: ['Pair', 'Before', 'After']},
    impact.longest, pair => ({
      cells: [`${pair.from} → ${pair.to}`, grouped(pair.cost_before), grouped(pair.cost)], action: 'Show this route',
      listeners: {onclick: () => { frameNext(); change({view: 'route', from: pair.from, to: pair.to}); }},
    }));

  const groups = () => graph.groups.length > 0 && html('div', {class: 'ranking'}, html('h2', {}, 'Shared risks'),
    html('p', {class: 'hint'}, 'Links that fail together, such as those in one duct.'),
    html('ul', {id: 'groups', class: 'chips'}, graph.groups.slice(0, mostNames).map(group => html('li', {}, html('button',
      {'aria-pressed': hasFailed(group), onclick: () => toggle('fail-srlg', group.name), ...lighting(map, group)}, group.name)))));

  return {
    parameters: () => ({...changes(), loads: state.loads}),

    async update(signal) {
      byId('loads').value = state.loads || 'after';
      byId('loads').parentElement.hidden = !graph.has_traffic || !isChanged();
      show('impact-status', working('Routing the network again…'));
      const impact = await ask('impact', this.parameters(), signal);
      loadOf = new Map(impact.loads.map(load => [load.link, load.texts]));
      map.draw(impact.drawing);
      show('impact-status');
      show('impact', outcome(impact), busiest(impact), longer(impact), groups(),
        !graph.has_traffic && html('p', {class: 'hint'}, 'To colour the links by their traffic, start detour serve with --demands FILE, or --demands uniform.'));
    },

    clear() {
      show('impact-status');
      show('impact');
    },

    describe(item) {
      const texts = 'u' in item && loadOf.get(item.name);
      return texts ? [isChanged() ? `Load ${texts[0]} before, ${texts[1]} after` : `Load ${texts[1]}`] : [];
    },

    actionOn: (item, shift) => failAction(map, item, shift),
  };
}
