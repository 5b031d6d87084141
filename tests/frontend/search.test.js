import assert from "node:assert/strict";
import { test } from "node:test";
import { matchesQuery } from "../../static/app/screens/dispatch/search.js";

const HOSPITALS = {
  joseph: ["St. Joseph's Medical Center", "Barrow"],
  luke: ["Saint Luke’s"],
  sinai: ["Mt. Sinai"],
  women: ["Women & Infants"],
  pena: ["Peña Valley Ctr"],
  deer: ["Deer Valley"],
};

function found(query) {
  return Object.keys(HOSPITALS).filter((slug) => matchesQuery(query, HOSPITALS[slug]));
}

test("an abbreviation and its full word find each other", () => {
  assert.deepEqual(found("saint"), ["joseph", "luke"]);
  assert.deepEqual(found("St. Luke"), ["luke"]);
  assert.deepEqual(found("mount sinai"), ["sinai"]);
  assert.deepEqual(found("women and infants"), ["women"]);
  assert.deepEqual(found("center"), ["joseph", "pena"]);
});

test("mt stands for both mount and mountain", () => {
  for (const query of ["mt vista", "Mt. Vista", "mtn vista", "mountain vista"]) {
    for (const name of ["Mountain Vista", "Mt. Vista", "Mtn Vista"]) {
      assert.ok(matchesQuery(query, [name]), `${query}: ${name}`);
    }
  }
  assert.ok(matchesQuery("mt sinai", ["Mount Sinai"]));
});

test("a hospital stays in the list at every letter of its name", () => {
  for (const name of ["saint joseph's", "st. josephs medical ctr"]) {
    for (let length = 0; length <= name.length; length++) {
      const typed = name.slice(0, length);
      assert.ok(found(typed).includes("joseph"), typed);
    }
  }
});

test("an alias finds its hospital", () => {
  assert.deepEqual(found("barr"), ["joseph"]);
});

test("case, accents, apostrophes, spaces and the order of words do not matter", () => {
  assert.deepEqual(found("PENA"), ["pena"]);
  assert.deepEqual(found("luke's"), ["luke"]);
  assert.deepEqual(found("deervalley"), ["deer"]);
  assert.deepEqual(found("valley deer"), ["deer"]);
});

test("every word must match, and a few letters match only the start of a word", () => {
  assert.deepEqual(found("saint sinai"), []);
  assert.deepEqual(found("all"), []);
});

test("what is typed is never a pattern", () => {
  assert.deepEqual(found("(deer["), ["deer"]);
  assert.deepEqual(found("d.*y"), []);
  assert.deepEqual(found("constructor"), []);
});
