// The grammar, as VS Code's own tokenizer reads it.
"use strict";

const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

/** @returns {Promise<(line: string) => Record<string, string>>} The kind of each word of a line. */
async function load() {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const path = require.resolve("../marcha.tmLanguage.json");
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(path, "utf8"), path),
  });
  const grammar = await registry.loadGrammar("source.marcha");
  assert.ok(grammar);
  return (line) =>
    Object.fromEntries(
      grammar
        .tokenizeLine(line, textmate.INITIAL)
        .tokens.filter((token) => token.scopes.length > 1)
        .map((token) => [line.slice(token.startIndex, token.endIndex), token.scopes[1].split(".")[0]]),
    );
}

test("each kind of word has its scope", async () => {
  const kinds = await load();
  assert.deepEqual(kinds("param größe2 = .5 in 0..90deg step 1e-3 # if"), {
    param: "storage",
    größe2: "variable",
    "=": "keyword",
    ".5": "constant",
    in: "keyword",
    0: "constant",
    "..": "keyword",
    "90deg": "constant",
    step: "keyword",
    "1e-3": "constant",
    "# if": "comment",
  });
  assert.deepEqual(kinds('format.color("#fff")'), {
    format: "variable",
    color: "entity",
    '"': "string",
    "#fff": "string",
  });
});
