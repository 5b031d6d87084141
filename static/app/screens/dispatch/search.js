// Finding a hospital by any of its names, however it is abbreviated. It touches no browser API.

/** @type {Record<string, string>} */
const FULL_WORDS = {
  st: "saint",
  ste: "sainte",
  mt: "mount",
  ft: "fort",
  ctr: "center",
  "&": "and",
};

/**
 * Split text into plain words: no case, accents or punctuation, and "Joseph's" as "josephs".
 * @param {string} text
 */
function wordsOf(text) {
  const plain = text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}'’]/gu, "");
  return plain.match(/[\p{L}\p{N}]+|&/gu) ?? [];
}

/**
 * List a word, and its short or full form if it has one.
 * @param {string} word
 */
function spellingsOf(word) {
  const pair = Object.entries(FULL_WORDS).find((forms) => forms.includes(word));
  return pair ?? [word];
}

/**
 * Whether every word typed begins a word of one name, or all of it is in that name without spaces.
 * @param {string} query
 * @param {string[]} names
 */
export function matchesQuery(query, names) {
  const wanted = wordsOf(query);
  return names.some((name) => {
    const words = wordsOf(name);
    const spellings = words.flatMap(spellingsOf);
    if (wanted.every((typed) => spellings.some((word) => word.startsWith(typed)))) return true;
    const squeezed = wanted.join("");
    return squeezed.length > 3 && words.join("").includes(squeezed);
  });
}
