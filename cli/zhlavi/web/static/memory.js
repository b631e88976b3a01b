// What outlives a reload. A browser may refuse storage, and the page then works without it.

const store = (name) => ({
  get(key) {
    try {
      return JSON.parse(window[name].getItem(`zhlavi/1/${key}`));
    } catch {
      return null;
    }
  },
  set(key, value) {
    try {
      window[name].setItem(`zhlavi/1/${key}`, JSON.stringify(value));
    } catch {
      // Not remembered.
    }
  },
});

export const inTab = store("sessionStorage");
export const inBrowser = store("localStorage");
