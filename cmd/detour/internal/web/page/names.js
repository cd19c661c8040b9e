// Finds nodes and links by what was typed.

import {byId, complain} from './dom.js';

const plain = text => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase().trim();

// find returns the item with that name, or else the first that is like it,
// starts with it or holds it, whatever the case and accents.
export function find(items, text) {
  const wanted = plain(text);
  const reversed = wanted.replace(/^(.+?)--(.+?)(#\d+)?$/, '$2--$1$3');
  const first = test => items.find(item => test(plain(item.name)));
  return items.find(item => item.name === text) ?? first(name => name === wanted || name === reversed) ??
    first(name => name.startsWith(wanted)) ?? first(name => name.includes(wanted));
}

// onName calls use with the item named in a field, once it is entered or picked
// from the list, or with undefined if the field is blank.
export function onName(id, items, kind, use) {
  const field = byId(id);
  let edited = false;
  const commit = () => {
    edited = false;
    const blank = field.value.trim() === '';
    const item = blank ? undefined : find(items, field.value);
    complain(!blank && !item && `no ${kind} has a name like “${field.value}”`);
    if (blank || item) use(item, field);
  };
  field.addEventListener('input', () => { edited = true; });
  field.addEventListener('change', () => edited && commit());
  field.addEventListener('keydown', event => {
    if (event.key !== 'Enter' || event.isComposing) return;
    event.preventDefault();
    commit();
  });
}
