// `marcha lsp`, as the protocol library of VS Code's client sees it. MARCHA names the program.
"use strict";

const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { pathToFileURL } = require("node:url");
const lsp = require("vscode-languageserver-protocol/node");

const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "marcha ü ")));
const uriOf = (/** @type {string} */ name) => pathToFileURL(path.join(folder, name)).href;
const textDocument = { uri: uriOf("a.sdf") };
const server = spawn(process.env.MARCHA ?? "marcha", ["lsp"], { stdio: ["pipe", "pipe", "inherit"] });
const client = lsp.createProtocolConnection(server.stdout, server.stdin);
let version = 0;

/** Stands before each script, on its line. Its bytes, characters and UTF-16 units all differ. */
const WIDE = 'größe = "😀日本"; ';

/**
 * Types a script, and gives the place of the `‸` in it.
 * @param {string} marked
 * @returns {lsp.TextDocumentPositionParams}
 */
function type(marked) {
  const contentChanges = [{ text: marked.replace("‸", "") }];
  const changed = { textDocument: { ...textDocument, version: ++version }, contentChanges };
  void client.sendNotification(lsp.DidChangeTextDocumentNotification.type, changed);
  const lines = marked.split("‸")[0].split(/\r\n|\r|\n/);
  return { textDocument, position: { line: lines.length - 1, character: lines[lines.length - 1].length } };
}

/** @returns {Promise<lsp.Diagnostic[]>} The next that are published for the text last typed. */
function diagnostics() {
  return new Promise((resolve) => {
    client.onNotification(lsp.PublishDiagnosticsNotification.type, (published) => {
      if (published.version === version) resolve(published.diagnostics);
    });
  });
}

/** @type {(marked: string) => Promise<string[]>} */
async function completions(marked) {
  const items = await client.sendRequest(lsp.CompletionRequest.type, type(marked));
  assert.ok(Array.isArray(items));
  return items.map((item) => item.label);
}

/** @type {(marked: string) => Promise<[string, number, number]>} */
async function definition(marked) {
  const found = await client.sendRequest(lsp.DefinitionRequest.type, type(marked));
  assert.ok(lsp.Location.is(found), marked);
  return [found.uri, found.range.start.line, found.range.start.character];
}

before(async () => {
  fs.writeFileSync(path.join(folder, "gear.sdf"), "# A toothed wheel.\nfn wheel(teeth, bore = 1) => box(teeth)\n");
  client.listen();
  await client.sendRequest(lsp.InitializeRequest.type, { processId: null, rootUri: null, capabilities: {} });
  await client.sendNotification(lsp.InitializedNotification.type, {});
  const opened = { ...textDocument, languageId: "marcha", version, text: "" };
  await client.sendNotification(lsp.DidOpenTextDocumentNotification.type, { textDocument: opened });
});

after(async () => {
  const ended = once(server, "exit");
  await client.sendRequest(lsp.ShutdownRequest.type);
  await client.sendNotification(lsp.ExitNotification.type);
  assert.deepEqual(await ended, [0, null]);
  client.dispose();
  fs.rmSync(folder, { recursive: true });
});

test("errors come and go as the text changes, at the right place", async () => {
  for (const start of ["", "\uFEFF", "# é\r\n\r"]) {
    const { position } = type(`${start}${WIDE}‸spere(1)`);
    const [found] = await diagnostics();
    assert.deepEqual(found.range, { start: position, end: { ...position, character: position.character + 5 } });
    assert.match(found.message, /did you mean `sphere`/);
  }
  type("while true { }");
  type("sphere(1)");
  assert.deepEqual(await diagnostics(), []);
});

test("an error in an import stands at the import, and goes when that is saved", async () => {
  fs.writeFileSync(path.join(folder, "broken.sdf"), "\n\nbox(");
  const { position } = type("box(1)\n‸import broken");
  const [found] = await diagnostics();
  assert.deepEqual(found.range.start, position);
  assert.equal(found.relatedInformation?.[0].location.uri, uriOf("broken.sdf"));
  assert.equal(found.relatedInformation?.[0].location.range.start.line, 2);
  fs.writeFileSync(path.join(folder, "broken.sdf"), "box(1)");
  void client.sendNotification(lsp.DidSaveTextDocumentNotification.type, { textDocument: { uri: uriOf("broken.sdf") } });
  assert.deepEqual(await diagnostics(), []);
});

test("completion suits its place", async () => {
  for (const [marked, offered, withheld] of [
    [`${WIDE}fn f(inner) => 1\nsp‸`, "größe sphere f while time", "inner"],
    ["fn f(inner) {\n  in‸\n}", "inner", "radius:"],
    [`${WIDE}sphere(1).‸`, "translate", "while größe"],
    ["union(box(1), ‸", "smooth: box", "size:"],
    ["import gear\ngear.‸", "wheel", "sphere teeth"],
    ['box(1).color("to‸")', "tomato", "torus"],
    ["box(1) # sp‸", "", "sphere"],
  ]) {
    const labels = await completions(marked);
    assert.deepEqual(offered.split(" ").filter((label) => label && !labels.includes(label)), [], marked);
    assert.deepEqual(withheld.split(" ").filter((label) => labels.includes(label)), [], marked);
  }
});

test("hovering shows the documentation", async () => {
  for (const [marked, words] of [
    [`${WIDE}‸torus(1, 0.2)`, "torus(major, minor"],
    ["box = box(1)\nbo‸x(2)", "box(x, y, z"],
    ["box = box(1)\nbo‸x", "box = box(1)"],
    ["import gear\ngear.wh‸eel(3)", "A toothed wheel."],
    ["sphere(ti‸me)", "Seconds"],
  ]) {
    const hover = await client.sendRequest(lsp.HoverRequest.type, type(marked));
    assert.ok(lsp.MarkupContent.is(hover?.contents) && hover.contents.value.includes(words), marked);
  }
});

test("signature help marks the argument at the cursor", async () => {
  for (const [marked, parameter] of [
    [`${WIDE}cylinder(max(1, 2), ‸`, "height"],
    ["capsule((0, 0, 0), (1, 2, ‸", "to"],
    ["box(1).rotate_z(‸)", "angle"],
    ["box(1, 2, ‸)", "z"],
    ["union(a, b, ‸", "shapes…"],
    ["union(a, b, smooth: ‸", "smooth"],
    ["import gear\ngear.wheel(‸", "teeth"],
    ["fn é(ä, ö) => 1\né(1, ‸", "ö"],
  ]) {
    const help = await client.sendRequest(lsp.SignatureHelpRequest.type, type(marked));
    const signature = help?.signatures[help.activeSignature ?? -1];
    const label = signature?.parameters?.[signature.activeParameter ?? -1].label;
    assert.ok(Array.isArray(label), marked);
    assert.equal(signature?.label.slice(...label), parameter, marked);
  }
});

test("a name leads to its definition", async () => {
  const { uri } = textDocument;
  assert.deepEqual(await definition(`${WIDE}r = 1\nfn f(r) => r\nsphere(‸r)`), [uri, 0, WIDE.length]);
  assert.deepEqual(await definition("r = 1\nfn f(r) => r‸"), [uri, 1, 5]);
  assert.deepEqual(await definition("r = 1\nr = ‸r + 1"), [uri, 0, 0]);
  assert.deepEqual(await definition("box(1).‸later()\nfn later(s) => s"), [uri, 1, 3]);
  assert.deepEqual(await definition("import gear\ngear.‸wheel(3)"), [uriOf("gear.sdf"), 1, 3]);
  assert.deepEqual(await definition('import "ge‸ar.sdf" as g'), [uriOf("gear.sdf"), 0, 0]);
});

test("colours have swatches, and a picked one is written in the same manner", async () => {
  const text = `${WIDE}print("red"); box(1).translate((1, 0, 0)).color("#ff0000").color((0, 0, 1))`;
  type(text);
  const swatches = await client.sendRequest(lsp.DocumentColorRequest.type, { textDocument });
  const quoted = swatches.map(({ range }) => text.slice(range.start.character, range.end.character));
  assert.deepEqual(quoted, ['"#ff0000"', "(0, 0, 1)"]);
  assert.deepEqual(swatches[0].color, { red: 1, green: 0, blue: 0, alpha: 1 });
  for (const [index, label] of ['"#008000"', "(0, 0.5, 0)"].entries()) {
    const picked = { textDocument, range: swatches[index].range, color: { red: 0, green: 0.5, blue: 0, alpha: 1 } };
    assert.equal((await client.sendRequest(lsp.ColorPresentationRequest.type, picked))[0].label, label);
  }
});

test("every request is answered at every stage of typing, and a wrong one is refused", async () => {
  const text = `${WIDE}import gear\nfn f(a = [1, (2, 3)]) { gear.wheel(bore: .5).color('red') } // 😀\n)`;
  const requests = [lsp.CompletionRequest, lsp.HoverRequest, lsp.SignatureHelpRequest, lsp.DefinitionRequest];
  for (let length = 0; length <= [...text].length; length++) {
    const asked = type([...text].slice(0, length).join("") + "‸");
    await Promise.all(requests.map(({ method }) => client.sendRequest(method, asked)));
  }
  const beyond = { textDocument, position: { line: 99, character: 99 } };
  assert.equal(await client.sendRequest(lsp.HoverRequest.type, beyond), null);
  await assert.rejects(client.sendRequest("textDocument/hover", {}), { code: lsp.ErrorCodes.InvalidParams });
  await assert.rejects(client.sendRequest("unheard/of", {}), { code: lsp.ErrorCodes.MethodNotFound });
});
