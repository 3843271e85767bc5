// Starts `mouse2c lsp`, keeps the comment marker right, and adds Run and Show C.
// No file name passes through a shell.

import { execFile } from "node:child_process";
import { basename, dirname } from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["mouse", "mouse79"];

interface Dialect {
  name: string;
  commentMarker: string;
}

let client: LanguageClient | undefined;
let comments: { language: string; marker: string; registration: vscode.Disposable } | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  client = new LanguageClient(
    "mouse2c",
    // Not in the workspace, which may be untrusted: Windows would look for the command there.
    { command: executable(), args: ["lsp"], options: { cwd: context.extensionPath } },
    { documentSelector: LANGUAGES.map((language) => ({ language })) },
  );
  context.subscriptions.push(
    onSavedFile("mouse2c.run", run),
    onSavedFile("mouse2c.showC", showC),
    vscode.window.onDidChangeActiveTextEditor(followDialect),
    // The server publishes diagnostics, if only an empty list, for each text that it has read.
    vscode.languages.onDidChangeDiagnostics(followDialect),
    { dispose: () => void comments?.registration.dispose() },
  );
  await client.start().catch(() => {
    complain(`Cannot start ${executable()}. Install mouse2c, or set mouse2c.path.`);
  });
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
}

function executable(): string {
  return vscode.workspace.getConfiguration("mouse2c").get("path", "mouse2c");
}

function complain(message: string): void {
  void vscode.window.showErrorMessage(message);
}

/** `null` if the server does not have the document. */
async function dialectOf({ uri, languageId }: vscode.TextDocument): Promise<Dialect | null> {
  if (!client?.isRunning() || !LANGUAGES.includes(languageId)) return null;
  const textDocument = { uri: client.code2ProtocolConverter.asUri(uri) };
  return client.sendRequest<Dialect>("mouse2c/dialect", { textDocument }).catch(() => null);
}

/**
 * A marker belongs to a whole language, so it is set for the active editor. Changing the document's
 * mode instead would turn a guess about half a program into a lasting choice of dialect.
 */
async function followDialect(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  const dialect = document && (await dialectOf(document));
  if (!dialect || document !== vscode.window.activeTextEditor?.document) return;
  const [language, marker] = [document.languageId, dialect.commentMarker];
  if (comments?.language === language && comments.marker === marker) return;
  comments?.registration.dispose();
  const configuration = { comments: { lineComment: marker } };
  const registration = vscode.languages.setLanguageConfiguration(language, configuration);
  comments = { language, marker, registration };
}

/** `flags` make a command read the file as the editor does. */
type Action = (file: string, flags: string[]) => Promise<void>;

function onSavedFile(command: string, action: Action): vscode.Disposable {
  return vscode.commands.registerCommand(command, async (clicked?: vscode.Uri) => {
    const shown = clicked ?? vscode.window.activeTextEditor?.document.uri;
    const saved = shown && (await vscode.workspace.save(shown));
    if (!saved) return;
    const document = await vscode.workspace.openTextDocument(saved);
    // The mode is all that a command cannot see for itself. A comment may still name another dialect.
    const isMode79 = document.languageId === "mouse79";
    const flags = isMode79 ? ["--dialect", (await dialectOf(document))?.name ?? "79"] : [];
    await action(saved.fsPath, flags).catch((error: Error & { stderr?: string }) => {
      complain(error.stderr || error.message);
    });
  });
}

/** As a task, so that the program has a terminal to read from. */
async function run(file: string, flags: string[]): Promise<void> {
  const execution = new vscode.ProcessExecution(executable(), ["run", file, ...flags], {
    cwd: dirname(file),
  });
  const scope = vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "process" }, scope, basename(file), "mouse2c", execution);
  task.presentationOptions = { focus: true, clear: true };
  await vscode.tasks.executeTask(task);
}

async function showC(file: string, flags: string[]): Promise<void> {
  const all = [file, ...flags, "-O1", "--runtime", "link", "--emit", "c"];
  const { stdout } = await promisify(execFile)(executable(), all, { maxBuffer: Infinity });
  const document = await vscode.workspace.openTextDocument({ language: "c", content: stdout });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}
