// Starts `hornflow lsp`. All else is the server's work.

import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["prolog", "mercury", "mlp"];
const PATH_SETTING = "hornflow.path";

let client: LanguageClient | undefined;

/** The last restart. Each waits for the one before it, so that only one server runs. */
let restarting: Promise<void> = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  const output = window.createOutputChannel("hornflow");
  const start = async (): Promise<void> => {
    await stop();
    const command = workspace.getConfiguration().get<string>(PATH_SETTING) || "hornflow";
    const documentSelector = LANGUAGES.flatMap((language) =>
      ["file", "untitled"].map((scheme) => ({ language, scheme })),
    );
    const server = { command, args: ["lsp"] };
    client = new LanguageClient("hornflow", "hornflow", server, { documentSelector, outputChannel: output });
    await client.start().catch(() => void offerSettings(command));
  };
  const restart = (): Promise<void> => {
    restarting = restarting.then(start);
    return restarting;
  };
  context.subscriptions.push(
    output,
    commands.registerCommand("hornflow.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(PATH_SETTING) && restart()),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return restarting.then(stop);
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  // Stopping fails if the server never started or has ended, and then there is nothing to stop.
  await running?.dispose().catch(() => undefined);
}

async function offerSettings(command: string): Promise<void> {
  const message = `Cannot run "${command} lsp". Install hornflow, or set its path.`;
  if (await window.showErrorMessage(message, "Open Settings")) {
    await commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
  }
}
