const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = async () => {
  const command = vscode.workspace.getConfiguration("ftdsl").get("path") || "ftdsl";
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "ftdsl" }));
  client = new LanguageClient("ftdsl", "ftdsl", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showErrorMessage(`Cannot start "${command} lsp". Install ftdsl, or set ftdsl.path.`);
  }
};

exports.deactivate = () => client?.stop();
