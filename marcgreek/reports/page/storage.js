// The work kept in the browser, through a reload. Each report has its own; the language is the person's.

const STORAGE_KEYS = {
  history: `marcgreek-${settings.identity}-history`,
  editor: `marcgreek-${settings.identity}-editor`,
  language: "marcgreek-language",
};

function stored(part) {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEYS[part]));
  } catch {
    return null;  // the first attempt to store says so
  }
}

const storedHistory = () => stored("history") ?? [];
const storedWork = () => ({
  history: storedHistory(),
  editor: stored("editor"),
  language: LANGUAGES.includes(stored("language")) ? stored("language") : null,
});

// Return whether it worked. Actions replace these parts and never alter them, so a change is easy to see.
function storeChanges(before) {
  try {
    for (const [part, key] of Object.entries(STORAGE_KEYS)) {
      if (state[part] !== before[part]) localStorage.setItem(key, JSON.stringify(state[part]));
    }
    return true;
  } catch {
    return false;
  }
}
