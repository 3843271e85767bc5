// Starts `mouse2c lsp`, and adds Run and Show C. No file name passes through a shell.

import { execFile } from "node:child_process";
import { basename, dirname } from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["mouse", "mouse79"];

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(onSavedFile("mouse2c.run", run), onSavedFile("mouse2c.showC", showC));
  client = new LanguageClient(
    "mouse2c",
    { command: executable(), args: ["lsp"] },
    { documentSelector: LANGUAGES.map((language) => ({ language })) },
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

function onSavedFile(command: string, action: (file: string) => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(command, async (clicked?: vscode.Uri) => {
    const shown = clicked ?? vscode.window.activeTextEditor?.document.uri;
    const saved = shown && (await vscode.workspace.save(shown));
    if (!saved) return;
    await action(saved.fsPath).catch((error: Error & { stderr?: string }) => {
      complain(error.stderr || error.message);
    });
  });
}

/** As a task, so that the program has a terminal to read from. */
async function run(file: string): Promise<void> {
  const execution = new vscode.ProcessExecution(executable(), ["run", file], {
    cwd: dirname(file),
  });
  const scope = vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "process" }, scope, basename(file), "mouse2c", execution);
  task.presentationOptions = { focus: true, clear: true };
  await vscode.tasks.executeTask(task);
}

async function showC(file: string): Promise<void> {
  const flags = [file, "-O1", "--runtime", "link", "--emit", "c"];
  const { stdout } = await promisify(execFile)(executable(), flags, { maxBuffer: Infinity });
  const document = await vscode.workspace.openTextDocument({ language: "c", content: stdout });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}
