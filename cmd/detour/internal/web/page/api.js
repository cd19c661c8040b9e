// Asks the server, which works out every answer.

// parameters turns an object into a query; a list repeats its key, and blanks are left out.
export const parameters = values => new URLSearchParams(
  Object.entries(values).flatMap(([key, value]) => [value].flat().filter(v => v !== '').map(v => [key, v])));

// Costs are kept as their digits, which a JavaScript number could round.
const exactCosts = (key, value, context) =>
  typeof value === 'number' && key.includes('cost') ? context?.source ?? String(value) : value;

export async function ask(route, values = {}, signal = undefined) {
  let response;
  try {
    response = await fetch(`api/${route}?${parameters(values)}`, {signal});
  } catch (error) {
    throw signal?.aborted ? error : new Error('the server does not answer; is detour serve still running?');
  }
  const text = await response.text();
  signal?.throwIfAborted();
  if (response.ok) return JSON.parse(text, exactCosts);
  throw new Error(text.startsWith('{') ? JSON.parse(text).error : text);
}

// askForLabels returns the places of the labels that have room in a window on a drawing.
export async function askForLabels(question, signal) {
  const response = await fetch('page/labels', {method: 'POST', body: JSON.stringify(question), signal});
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}
