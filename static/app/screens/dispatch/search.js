// Finding a hospital by any of its names, however it is abbreviated. It touches no browser API.

// Each of these stands for the other.
const SAME_WORDS = [
  ["st", "saint"],
  ["ste", "sainte"],
  ["mt", "mount"],
  ["mt", "mountain"],
  ["mt", "mtn"],
  ["mtn", "mountain"],
  ["ft", "fort"],
  ["ctr", "center"],
  ["&", "and"],
];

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
 * List a word, and any short or full forms that it has.
 * @param {string} word
 */
function spellingsOf(word) {
  return [word, ...SAME_WORDS.filter((pair) => pair.includes(word)).flat()];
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
