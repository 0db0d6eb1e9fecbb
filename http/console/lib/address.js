// The console's addresses. All that a page shows is in the fragment, so that it can be shared.

/** @param {string[]} segments @param {Query} [query] empty values are left out */
export function pathOf(segments, query = {}) {
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) {
    if (value != null && value !== '') search.set(name, String(value));
  }
  return segments.map(encodeURIComponent).join('/') + (search.size > 0 ? `?${search}` : '');
}

/** @param {string[]} segments @param {Query} [query] */
export const href = (segments, query) => `#/${pathOf(segments, query)}`;

/** @param {string[]} segments @param {Query} [query] */
export function go(segments, query) {
  location.hash = href(segments, query);
}

/** @param {string} segment */
function decoded(segment) {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export function currentAddress() {
  const [path, ...search] = location.hash.slice(1).split('?');
  return {
    segments: path.split('/').filter(Boolean).map(decoded),
    query: Object.fromEntries(new URLSearchParams(search.join('?'))),
  };
}

/** Changes the address without loading the page again. @param {Query} changes */
export function remember(changes) {
  const { segments, query } = currentAddress();
  history.replaceState(null, '', href(segments, { ...query, ...changes }));
}
